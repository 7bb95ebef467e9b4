"""The words for bad input: where it is, its cause, and its remedy."""

from __future__ import annotations

from collections import defaultdict

from voyant.codec import printable
from voyant.i18n import N_, _
from voyant.loader.errors import InputError, Problem
from voyant.prose import design_errors, machine_errors, table_errors
from voyant.prose.state_words import kind_word

# A problem that has `choices` gets its remedy from them.
WORDS = {
    **design_errors.WORDS,
    **machine_errors.WORDS,
    **table_errors.WORDS,
    # Files
    "no-file": N_("there is no file {path}. Check its name and its folder."),
    "not-a-file": N_("{path} is not an ordinary file. Give the name of one."),
    "unreadable": N_("{path} cannot be read ({reason}). Check its name and its permissions."),
    "file-too-large": N_("{path} is over the limit of {limit} MB. Make it smaller."),
    "not-text": N_("this is not a text file. Save it as plain text, in UTF-8."),
    "not-toml": N_("this is not valid TOML ({reason}). Check the quotes, brackets and commas of that line."),
    "curly-quotes": N_('this line has curly quotes, which TOML does not read. Write straight ones: "'),
    "toml-too-deep": N_("its brackets are nested too deeply, or a number is too long. Simplify it."),
    "no-format": N_("it has no format number. Begin the file with: format = {format}"),
    "newer-format": N_("it is in format {found}, and this Voyant reads up to {format}. Upgrade Voyant."),
    "unknown-station": N_('there is no station "{word}".'),
    # Values
    "unknown-key": N_('there is no key "{word}" here.'),
    "missing-key": N_('"{key}" is missing. Add it.'),
    "defined-twice": N_('"{key}" is already given another value at {first}. Keep one of them.'),
    "keys-conflict": N_('"{other}" does not go with its "{key}". Remove one of them.'),
    "same-name": N_('"{word}" and "{other}" ({first}) differ only by case or accents. Rename one of them.'),
    "same-key": N_('"{word}" and "{other}" differ only by case or accents. Remove or rename one of them.'),
    "bad-name": N_('"{word}" is not a name. Use only letters, digits and - _ . /'),
    "wrong-type": N_("this value is of the wrong type. Write {wanted}."),
    "not-a-time": N_('"{word}" is not a time. Write it as 10s, 1.5s, 2m or 1h.'),
    "not-a-length": N_('"{word}" is not a length. Write it as 200m.'),
    "not-a-speed": N_('"{word}" is not a speed. Write it as 60km/h.'),
    "not-a-gap": N_('"{word}" is not a gap. Write it as 6mm.'),
    "not-a-effort": N_('"{word}" is not an effort. Write it as 75kg.'),
    "not-a-number": N_('"{word}" is not a number. Write it in digits.'),
    "not-a-clock": N_('"{word}" is not a time of day. Write it as 10:40.'),
    "ambiguous-number": N_('"{word}" is ambiguous. Write either {whole} or {part}.'),
    "out-of-range": N_("{word} is out of range. Give a number from {low} to {high}."),
    "no-such-article": N_('there is no article "{word}". Choose among: {articles}.'),
    "no-such-figure": N_('there is no figure "{word}" in {article}, which has: {numbers}.'),
    "unknown-word": N_('"{word}" is not understood here.'),
    "unknown-name": N_('there is no {kind} "{word}".'),
    # Options and templates
    "bad-option": N_('"{word}" is not an option. Write it as NAME=VALUE.'),
    "unknown-option": N_('this station has no option "{word}".'),
    "unknown-value": N_('option {option} cannot be "{word}".'),
    "unknown-variable": N_('"{word}" in braces is no parameter, option or let.'),
    "bad-test": N_('"{word}" is not a test. Write it as NAME=VALUE.'),
    "too-many-relays": N_("it expands past the limit of {limit} relays. Make the station smaller."),
    "too-much-text": N_("its templates expand past the limit of {limit} characters. Make them smaller."),
    "too-many-strokes": N_(
        "its levers have more strokes than the limit of {limit}. Give them fewer positions."
    ),
    "too-many-errors": N_("that is the limit of {limit} errors at a time. Mend these, and try again."),
    "templates-too-deep": N_("templates are nested past the limit of {limit}. Place some of them directly."),
    "template-includes-itself": N_(
        "this template includes itself, past the limit of {limit}. Break the circle."
    ),
    # Conditions
    "missing-contact": N_(
        'a contact is missing in this condition. Write one on each side of "and" and "or".'
    ),
    "missing-operator": N_('"{word}" is not expected here. Join contacts with "and" or "or".'),
    "stray-bracket": N_("a bracket is closed that was never opened. Remove it."),
    "unclosed-bracket": N_("a bracket is left open. Close it."),
    "too-many-brackets": N_("brackets are nested past the limit of {limit}. Use a relay for part of it."),
    "unknown-kind": N_('"{word}" is not a kind of device.'),
    "unknown-state": N_('{device} has no state "{word}".'),
    "bare-name": N_('"{word}" needs its kind and a state. Write "{kind} {word}" and then the state.'),
    "incomplete-contact": N_(
        '"{word}" is incomplete. Write a kind, a name and a state, as in "lever 1 normal".'
    ),
    "not-in-circuit": N_(
        'a circuit cannot read "{word}". Read a zone, a relay or the contact of a lock instead.'
    ),
    "no-past": N_('"{word}" has no past. Use "was" and "becomes" on the state of a device.'),
    "named-train": N_('a station cannot know a train "{word}". Write "train any".'),
    "loop": N_(
        "the circuit never settles: {names} go on moving. Break the loop, or give one of them a delay."
    ),
    "loop-taken-back": N_(
        "the circuit never settles: {names} go on moving, so that line is taken back. "
        "Break the loop, or give one of them a delay."
    ),
    # Levers and track
    "bad-positions": N_("a lever has from 2 to {limit} positions, all different. Correct the list."),
    "bad-stroke": N_('"{word}" is not a stroke. Write it as "normal > reversed".'),
    "bad-locking": N_(
        '"{word}" is not a locking. Write "2 normal", "2 or 3 reversed" or "2 normal when 1 reversed", of other levers.'
    ),
    "bolt-trailable": N_(
        "points {word} are trailable, and no train can trail bolted blades. Remove one or the other."
    ),
    "bad-post": N_('"{word}" is not a post of several arms. Write "signal M + B >", with the top arm first.'),
    "bad-plan-item": N_(
        '"{word}" is not part of a plan. Write "400m A", "signal S >", "points 1" or "end north".'
    ),
    "line-empty": N_('it has no track. Give its plan a length, such as "100m".'),
    "line-loose": N_("it stops in mid-air. Begin and finish its plan with an end, a buffer or points."),
    "end-inside": N_("{word} is in the middle of the line. Move it to the start or the finish."),
    "no-track-beside": N_("{word} needs track beside it. Put a length on each side."),
    "points-unmatched": N_(
        "{word} must be in the middle of one line and at the tip of another. Add what is missing."
    ),
    "traverser-unmatched": N_(
        "{word} needs a deck, and facing it one line for each position. Add what is missing."
    ),
    "crossing-unmatched": N_("{word} must be in the middle of exactly two lines. Write it once in each."),
    "bridge-level": N_('at {word}, one line is "over" and the other "under". Correct one of them.'),
    "placed-twice": N_("{word} is on the plan twice. Rename one of them."),
    "not-on-track": N_("it is on no line. Put it in a plan, or remove it."),
    "track-circle": N_("the track comes back on itself. Write every line from left to right."),
    # Timetables
    "outside-shift": N_("{word} is outside this shift. Give a time from {first} to {last}."),
    "too-early": N_("{word} is too early. Give a time after {first}."),
    "bad-span": N_('"{key}" takes one value, or two to draw between. Write the smaller first.'),
    "no-way": N_("no track takes {word} where it is to go. Check its ends and its call."),
    "too-many-entries": N_("this list is past the limit of {limit} entries. Make it shorter."),
    # Sentences
    "which": N_("which do you mean: {things}?"),
    "is-it-meant": N_('nothing is done yet. Say "yes" if you mean "{line}", now.'),
    "no-siding": N_("no siding or loop is known here. Say which track the train is to take."),
    "not-understood": N_('I know those words, but not in that order. Say it more simply, or type "help".'),
    "strange-word": N_('I do not know the word "{word}".'),
    "nothing-fits": N_('nothing here answers to "{word}" just now. "look" shows what there is.'),
    "no-subject": N_('I cannot tell what "{word}" stands for. Give its name.'),
    "no-train": N_('no train is in sight. Type "call" to have one sent.'),
    "no-lever": N_('no one lever works points {word}. Set a road over them, with "route".'),
    "no-bolt": N_('no bolt lever holds "{word}". They are locked by the signal that reads over them.'),
    "leads-nowhere": N_('those points do not decide the way to "{word}". "plan" shows the track.'),
    # Lines
    "no-station": N_('a script begins with "station NAME" or "restore FILE". Add that line.'),
    "not-from-within": N_('"{word}" is for the player, and cannot be given from here. Remove it.'),
    "unknown-verb": N_('"{word}" is not a command.'),
    "only-a-name": N_('"{word}" is a name, and not a command. Try "examine {word}" or "{verb} {word}".'),
    "incomplete-line": N_("that line is incomplete. Write: {usage}"),
    "extra-words": N_('"{word}" is not expected here. Remove it, or type "help".'),
    "incomplete-fault": N_('a fault is a kind, a name and a mode. Write it as "points 1 obstructed".'),
    "missing-mode": N_("say what is wrong with {kind} {name} too. It is one of: {modes}."),
    "train-exists": N_('the name "{word}" is taken. Give the train another.'),
    "train-gone": N_('train "{word}" has gone.'),
    "same-train": N_("{word} cannot be coupled to itself. Name two trains."),
    "wait-too-long": N_("that is past the limit of {limit} h for one wait. Wait several times."),
    "unknown-tutorial": N_('there is no tutorial "{word}".'),
    "only-shifts": N_("only a shift has a timetable to start from. Leave out --at."),
    "only-shifts-have-days": N_("only a shift has days to draw. Leave out --seed and --day."),
    "empty-day": N_('no train runs on the {word} day. Add "{word}" to the days of one.'),
    "two-neighbours": N_('end {word} has a neighbour already. For trains both ways, write line = "single".'),
    "neighbour-at-buffer": N_("{word} is a buffer stop, so no box lies beyond it. Name an end."),
    "no-symptom": N_("no fault of this station shows a symptom. Choose a station with levers and relays."),
    "nothing-to-check": N_(
        "{path} holds no station, tutorial, script or save. Name a file, or a folder of them."
    ),
    "one-trace": N_("a trace is of one run. Give --trace a single script or tutorial."),
    # Warnings
    "lines-cross": N_(
        "it has to cross line {other}, and the plan does not say so: trains would pass through one another there, "
        'and no proof would notice. Write "crossing X" or "bridge X" in both lines, or change their rows.'
    ),
    "short-blades": N_(
        "their blades are {full} m long, but line {line} ends sooner, so {used} m is used. "
        'Lengthen the line, or give a shorter "blades".'
    ),
    "short-bar": N_(
        "their blades and their bar are {full} m long, but line {line} ends sooner, so {used} m is used. "
        'Lengthen the line, or give a shorter "blades".'
    ),
    "short-fouling": N_(
        "two roads foul for {full} m from {word}, but this line ends sooner, so {used} m is used. Lengthen it."
    ),
    "waits-on-blades": N_(
        "it stands within the {full} m blades of points {name}, so a train that waits at it may keep them from moving. "
        'Move it back, or give a shorter "blades".'
    ),
    "too-often": N_('"every" is less than a second, so 1 s is used. Give a longer time.'),
    "unused-relay": N_("nothing uses it. Put one of its contacts in a feed, or remove it."),
    "not-a-device": N_('"{word}" does not name a device. Write its kind and its name, as in "lever 1".'),
    "no-state": N_("{word} has no state. Ask a condition about it, or name another device."),
    "idle-lever": N_("it does nothing. Let it work something, or remove it."),
    "unused-relays": N_("nothing uses {count} relays: {names}"),
    "idle-levers": N_("{count} levers do nothing: {names}"),
    "busy-spare": N_("it is marked as a spare, and yet works {other}. Give it another role."),
    "stops-together": N_(
        "it stands at the same spot as stop signal {other}, so a train passes only when both are open. "
        'If they are arms of one post, of which either will do, write "signal {other} + {name}".'
    ),
    "distants-together": N_(
        "it stands at the same spot as {other}, so a driver goes by {name} alone. "
        'If they are arms of one post, of which either will do, write "signal {other} + {name}".'
    ),
    "distant-at-home": N_(
        "{other} stands at the same spot and is read first, so it announces {name} and no signal beyond. "
        'If they are arms of one post, write "signal {name} + {other}".'
    ),
    "arms-alike": N_(
        "it shares a post with {other}, and no points tell their roads apart. "
        "Let each arm need its own position of the points, in the frame or in its feed."
    ),
    "slow-for-nothing": N_("points {other} do not lie ahead of it. Name the points that it protects."),
    "slow-no-speed": N_('points {other} have no "speed", so it slows no train. Give them one.'),
    "race": N_(
        "a race: it moves in the same wave as {other}, and {affected} ends otherwise if {late} is the slower. "
        "Make one of them wait for the other, by a contact or a delay."
    ),
    "race-loop": N_(
        'a race: after "{line}", {names} go on moving, and the circuit never settles. '
        "Make one of them wait for the other, by a contact or a delay."
    ),
    # Saves
    "not-a-save": N_("{path} is not a save. It has been left as it is: choose another file."),
    "damaged-save": N_("{path} is damaged. It has been left as it is: restore another save."),
    "damaged-game": N_("the game in {path} is damaged. It has been left as it is."),
    "earlier-game": N_('before it comes {game} ({when}): "voyant resume {number}" takes that up.'),
    "no-such-game": N_('there is no game {number}. "voyant resume --list" shows those that there are.'),
    "damaged-progress": N_("{path} is damaged. It has been left as it is: move it away to start afresh."),
    "wrong-ending": N_("{path} does not end in {ending}. Choose a name that does."),
    "file-exists": N_("{path} already exists, and has been left as it is. Choose another name."),
    "output-is-input": N_(
        "{path} is one of the files that this command reads, and has been left as it is. Choose another name."
    ),
    "file-busy": N_("another Voyant is holding {path}. Let it finish or close it, and try again."),
    "cannot-write": N_("{path} cannot be written ({reason}). Free some space, or choose another folder."),
    "nothing-to-resume": N_('there is no game to resume. Start one with "voyant play" or "voyant learn".'),
    "nothing-to-run": N_(
        "{path} holds no script and no tutorial. Name a .play file, a tutorial or a folder of them."
    ),
}

_WANTED = {
    "string": N_("text in quotes"),
    "table": N_("a table"),
    "bool": N_("true or false"),
    "integer": N_("a whole number"),
    "curve": N_("a number, or pairs such as [[30, 1.2], [75, 1.8]]"),
}

KINDS = {
    "apparatus": N_("template"),
    "bar": N_("locking bar"),
    "bell": N_("bell"),
    "box": N_("box"),
    "button": N_("button"),
    "coil": N_("coil"),
    "contact": N_("contact"),
    "device": N_("device"),
    "end": N_("end"),
    "guarantee": N_("guarantee"),
    "hazard": N_("hazard"),
    "lever": N_("lever"),
    "load": N_("load"),
    "lock": N_("lock"),
    "meter": N_("meter"),
    "points": N_("points"),
    "relay": N_("relay"),
    "signal": N_("signal"),
    "supply": N_("supply"),
    "train": N_("train"),
    "traverser": N_("traverser"),
    "bolt": N_("bolt"),
    "treadle": N_("treadle"),
    "tutorial": N_("tutorial"),
    "voyant": N_("voyant"),
    "witness": N_("witness"),
    "zone": N_("zone"),
}


def tell_problem(problem: Problem, label: str = "") -> str:
    details = defaultdict(str, problem.details)
    if "wanted" in details:
        details["wanted"] = _(_WANTED[details["wanted"]])
    if problem.code == "unknown-name":
        kind = details["kind"]
        details["kind"] = _(KINDS[kind]) if kind in KINDS else kind_word(kind)
    sentences = [_(WORDS[problem.code]).format_map(details)]
    if details["rival"]:
        cure = _(
            "It is a dead heat between relays that lock each other out: write pick = 0.001 on relay {rival}, "
            "so that it loses the race."
        )
        sentences.append(cure.format_map(details))
    if details["nearest"]:
        sentences.append(_('Did you mean "{nearest}"?').format_map(details))
    elif problem.code == "unknown-verb":
        sentences.append(_('Type "help" for the list.'))
    elif details["choices"]:
        sentences.append(_("Choose from: {choices}.").format_map(details))
    elif "choices" in problem.details:
        sentences.append(_("There is none to choose from."))
    if problem.origin:
        sentences += [_("(placed at {place})").format(place=one) for one in problem.origin.placements()][-3:]
    subject = _("row {row}, column {column}").format_map(details) if details["row"] else problem.subject
    text = ": ".join(filter(None, (str(problem.origin or ""), label, subject, " ".join(sentences))))
    # Letter case matters in a path.
    as_it_is = problem.origin or problem.subject or _(WORDS[problem.code]).startswith("{")
    return printable(text if as_it_is else text[0].upper() + text[1:]).replace("\n", " ")


def tell_problems(error: InputError) -> str:
    return "\n".join(map(tell_problem, error.problems))
