"""The warning for an output whose extension promises another format than the file has."""

import os

from ftconv._formats import registry

_TITLES = {
    "text": "plain text",
    "open-psa": "XML",
    "xml": "XML",
    "xlsx": "an Excel workbook",
    "pdf": "a PDF",
    "svg": "an SVG drawing",
    "png": "a PNG picture",
    "folder": "a folder",
}
_OWN_EXTENSIONS = {"text": "txt", "open-psa": "xml", "tree-csv": "csv", "tree-tsv": "tsv"}
_NOT_TEXT = ("xlsx", "pdf", "png", "folder")

_FOR_DOCUMENTS = (
    "For a document, take tables from `ftconv analyze -o FILE.xlsx` and drawings from"
    " `ftconv convert -o FILE.png`"
)
_FOR_WORKBOOKS = "`ftconv analyze -o FILE.xlsx` writes results as a workbook"
_FOR_PICTURES = "`ftconv convert` draws a model as FILE.png or FILE.svg"
_ADVICE = {
    "docx doc docm odt rtf pptx ppt odp html htm tex": _FOR_DOCUMENTS,
    "xlsx xlsm xlsb xls ods": _FOR_WORKBOOKS,
    "png svg jpg jpeg gif bmp tif tiff webp emf wmf eps ps vsd vsdx": _FOR_PICTURES,
    "pdf": "`ftconv report` writes a PDF",
    "yaml yml toml zip gz parquet": "",
}
"""For extensions that people know, what ftconv has for that purpose."""


def misnamed(path: str, format: str) -> list[str]:
    """A warning, if the extension is known as that of another format. Any text may be in a .txt file.

    >>> misnamed("result.csv", "json")
    ['result.csv: this is JSON, which .csv does not stand for; name it result.json']
    >>> misnamed("result.JSON", "json"), misnamed("result.txt", "json"), misnamed("result.v2", "json")
    ([], [], [])
    """
    stem, suffix = os.path.splitext(path)
    extension = suffix.lower().removeprefix(".")
    own = _OWN_EXTENSIONS.get(format, format)
    of_models = registry.by_path(path)
    if of_models and of_models.is_a_set and extension != of_models.name:
        of_models = None  # the many extensions of its members have other uses too
    advice = next((words for group, words in _ADVICE.items() if extension in group.split()), None)
    is_known = advice is not None or of_models or (extension == "txt" and format in _NOT_TEXT)
    is_other_spelling = of_models and of_models.name in (own, format) and advice is None
    if not is_known or extension == own or is_other_spelling:
        return []
    name = stem if format == "folder" else f"{stem}.{own}"
    warning = f"{path}: this is {_title(format)}, which {suffix} does not stand for; name it {name}"
    return [f"{warning}. {advice}" if advice else warning]


def _title(format: str) -> str:
    if format in _TITLES:
        return _TITLES[format]
    title = registry.named(format).title
    return title if title.isupper() else f"in the {title} format"
