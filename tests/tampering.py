"""Ways to alter a report."""

import hashlib
import json

import pikepdf

import ftconv
from ftconv._pdf.page_hashes import page_hashes

MANIFEST = "ftconv-manifest.json"
RESULT = "ftconv-result.json"
SETTINGS = "ftconv-settings.json"
DETAILS = "ftconv-details.json"


def embedded(pdf, name):
    return pdf.attachments[name].get_file().read_bytes()


def verified(original, *changes, rehash=False):
    """Verify a copy after each `change(pdf)`; with `rehash`, by someone who also mends the manifest."""
    with pikepdf.open(original) as pdf:
        for change in changes:
            change(pdf)
        if rehash:
            in_json(MANIFEST, lambda manifest: mend(manifest, pdf))(pdf)
        pdf.save(
            "altered.pdf",
            compress_streams=False,
            stream_decode_level=pikepdf.StreamDecodeLevel.none,
            fix_metadata_version=False,
        )
    return ftconv.verify("altered.pdf")


def altered(original, *changes, rehash=False):
    """The mismatches of such a copy, as one text."""
    return "\n".join(verified(original, *changes, rehash=rehash))


def mend(manifest, pdf):
    def digest(name):
        return hashlib.sha256(embedded(pdf, name)).hexdigest()

    for source in [*manifest["sources"], *manifest.get("cover", [])]:
        source["sha256"] = digest(source["attachment"])
    for key, name in (("result", RESULT), ("settings", SETTINGS), ("details", DETAILS)):
        if key in manifest:
            manifest[key] = digest(name)
    manifest["pages"] = page_hashes(pdf)


def in_file(name, old, new):
    def change(pdf):
        assert old in embedded(pdf, name)
        pdf.attachments[name].get_file().obj.write(embedded(pdf, name).replace(old, new))

    return change


def in_json(name, edit):
    def change(pdf):
        data = json.loads(embedded(pdf, name))
        edit(data)
        pdf.attachments[name].get_file().obj.write(json.dumps(data).encode())

    return change


def at(name, path, *value):
    """Set what a dotted path leads to in an embedded JSON file; without a value, delete it."""

    def edit(data):
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        for step in steps:
            data = data[step]
        if value:
            (data[last],) = value
        else:
            del data[last]

    return in_json(name, edit)


def on_page(old, new, pages=slice(0, 1)):
    def change(pdf):
        streams = [page.Contents for page in pdf.pages[pages] if old in page.Contents.read_bytes()]
        assert streams
        for stream in streams:
            stream.write(stream.read_bytes().replace(old, new))

    return change


def on_pages(old, new):
    return on_page(old, new, slice(None))
