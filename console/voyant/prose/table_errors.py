"""The words for what is wrong or doubtful in a locking table, and for a table or a key that is written twice."""

from __future__ import annotations

from voyant.i18n import N_

WORDS = {
    "table-workbook": N_('"{word}" is a workbook. Save its sheet as CSV, and name that file.'),
    "table-headings": N_(
        'no row has the headings of a locking table. Write "lever", and any of "released by", "locks normal" '
        'and "holds both ways".'
    ),
    "table-heading": N_('the heading "{word}" is not known, so its column would be taken for notes.'),
    "table-heading-twice": N_('two columns have the heading "{word}". Join them, or rename one.'),
    "table-quote": N_(
        "a quotation mark in row {number} is not closed where its cell ends. Close it, or remove it."
    ),
    "table-long-row": N_(
        '"{word}" is beyond the last heading. Put a cell that has commas in quotes, or give the column a heading.'
    ),
    "table-no-lever": N_("this row has locking, and names no lever. Write its lever here."),
    "table-cell": N_(
        '"{word}" is not a locking for this column. Write levers as "2, 3", "(2 or 3)" or "2 (when 1 reversed)".'
    ),
    "table-same-lever": N_("lever {word} is locked against itself. Name another lever."),
    "table-position": N_("lever {word} has several positions. Write one after its name."),
    "one-sided": N_(
        "{lever} locks {other} normal, but the row of {other} does not lock {lever}. The frame locks both ways "
        "all the same. Enter it in both rows, or in neither."
    ),
    "dead-lever": N_(
        "it can never be pulled, because no order of moves frees it. Check its locking, and that of {others}."
    ),
    "header-twice": N_(
        "the table [{word}] is written twice. To have both, write each with double brackets: [[{word}]]"
    ),
    "section-twice": N_("the table [{word}] is written twice. Move these lines under the first."),
    "key-twice": N_(
        "this line sets a key that already has a value. Keep one of the two, or join them in a list."
    ),
}
