"""The words for what is wrong in a machine's file, or in a line that opens one."""

from __future__ import annotations

from voyant.i18n import N_

WORDS = {
    "bad-formula": N_(
        '"{word}" is not a formula. Use numbers, the names under [value], + - * / %, comparisons, and, or, not.'
    ),
    "long-formula": N_("this formula is too long. Name some of its pieces under [value]."),
    "unknown-machine-value": N_('no value "{word}" has been given before this, under [value].'),
    "unknown-function": N_('a formula has no function "{word}".'),
    "wrong-count": N_('the numbers of "{word}" are not right. Give exactly {count}.'),
    "wrong-pairs": N_('"{word}" takes an x and a y for each point. Give from {count} to {limit} points.'),
    "one-form": N_('a shape needs one form. Give it one of {forms}, or else "text" and "at".'),
    "one-sense": N_("a value reads one thing. Give it one of {senses}, or write a formula in quotes."),
    "one-action": N_("a control does one thing. Give it one of {actions}."),
    "bad-value-name": N_(
        '"{word}" cannot stand in a formula. Choose another name, of letters, digits and _.'
    ),
    "bad-size": N_("this size cannot be drawn. Give a width and a height from {least} to {limit}."),
    "too-many-shapes": N_("this list is too long. Keep it to {limit} items."),
    "template-or-kind": N_('a machine belongs to a "template" or to a "kind". Leave one of them out.'),
    "kind-and-name": N_('"{word}" is not a device. Write its kind and its name, as in "relay A".'),
    "no-machine": N_('{word} has no machine to open. Type "machines" for those that do.'),
    "no-machine-here": N_('this station has no {word}. Type "machines" for those that it has.'),
    "no-machine-open": N_('no machine is open. Type "machines" for the list.'),
    "unknown-part": N_('this machine has no part "{word}".'),
}
