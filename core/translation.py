"""Marking and looking up the text that people see."""

import gettext

_catalogue = gettext.NullTranslations()


def mark(text: str) -> str:
    """Flag text in a declaration, to be translated where it is shown."""
    return text


def tr(text: str, **values: object) -> str:
    """The text in the user's language, with its {fields} filled in."""
    translated = _catalogue.gettext(text) if text else text
    return translated.format(**values) if values else translated
