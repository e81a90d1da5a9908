"""Reading the files that a report embeds. docs/reports.md describes the manifest."""

import hashlib
import io
import json
import zlib
from decimal import Decimal
from typing import Any

import pikepdf

from ftconv._errors import InputError, Location, bad_input
from ftconv._formats.codec import ReportCodec
from ftconv._formats.reading import Reading
from ftconv._input import limits
from ftconv._input.overrides.replaced import by_settings
from ftconv._input.overrides.values import in_model_units
from ftconv._model.model import Source
from ftconv._model.overrides import with_overrides

FIRST_SCHEMA = "ftconv-archive/1"
SCHEMA = "ftconv-archive/2"
MANIFEST = "ftconv-manifest.json"
SETTINGS = "ftconv-settings.json"
RESULT = "ftconv-result.json"
DETAILS = "ftconv-details.json"
# For each format, the files beside the sources, and the key of each one's hash in the manifest.
_OWN_FILES = {
    FIRST_SCHEMA: {SETTINGS: "settings", RESULT: "result"},
    SCHEMA: {SETTINGS: "settings", RESULT: "result", DETAILS: "details"},
}
_SOURCE_FIELDS = ("name", "attachment", "role", "format", "sha256")
_MOST_DIGITS = 100_000  # reading takes quadratic time


def digest(data: bytes) -> str:
    """The SHA-256 of some bytes."""
    return hashlib.sha256(data).hexdigest()


def long_integer(digits: str) -> int:
    """A count of sets, which may have more digits than Python's `int` takes from text."""
    if len(digits) > _MOST_DIGITS:
        raise ValueError("too many digits")
    return int(Decimal(digits))


class Archive:
    """An open report. `damage` lists what is missing or does not match its hash."""

    def __init__(self, data: bytes, path: str) -> None:
        self.where = Location(path)
        self.damage: list[str] = []
        self._parsed: dict[str, dict[str, Any]] = {}
        self._room = limits.MOST_FILE_BYTES
        try:
            self.pdf = pikepdf.open(io.BytesIO(data))
            self.attachments = {
                name: self._contents(spec.get_file().obj) for name, spec in self.pdf.attachments.items()
            }
            by_ftconv = str(self.pdf.docinfo.get("/Creator", "")).startswith("ftconv report")
            self.was_repaired = bool(self.pdf.get_warnings())
        except (
            pikepdf.PdfError,
            pikepdf.PasswordError,
            RuntimeError,
            ValueError,
            TypeError,
            KeyError,
            AttributeError,
        ) as error:
            raise bad_input(
                "this PDF is incomplete or damaged; give a report that ftconv wrote", self.where
            ) from error
        if MANIFEST not in self.attachments and not by_ftconv:
            raise bad_input("this PDF holds no ftconv model; give a report that ftconv wrote", self.where)
        self.manifest = self._manifest()
        entries = [*self.manifest.get("sources", []), *self.manifest.get("cover", [])]
        expected = {entry["attachment"]: entry["sha256"] for entry in entries}
        if self.manifest:
            own_files = _OWN_FILES[self.manifest["schema"]]
            expected |= {name: self.manifest[key] for name, key in own_files.items()}
        for name, wanted in expected.items():
            if name not in self.attachments:
                self.damage.append(f"the embedded file '{name}' is missing")
            elif digest(self.attachments[name]) != wanted:
                self.damage.append(
                    f"the embedded file '{name}' was altered: its SHA-256 is not the manifest's"
                )
        self.extra = [name for name in self.attachments if name not in expected and name != MANIFEST]

    def sources(self) -> list[Source]:
        """The files of the model."""
        return self._files(self.manifest["sources"])

    def cover_files(self) -> list[Source]:
        """The cover file and the logo, as far as the report has them."""
        return self._files(self.manifest.get("cover", []))

    def _files(self, entries: list[dict[str, str]]) -> list[Source]:
        return [
            Source(
                entry["name"],
                self.attachments[entry["attachment"]],
                entry["role"],
                entry["format"],
                f"{self.where.file}/{entry['name']}",
                entry.get("encoding", ""),
                archived=True,
            )
            for entry in entries
        ]

    def json(self, name: str) -> dict[str, Any]:
        """An embedded JSON object; an empty one if it is missing or damaged. All callers share it."""
        if name not in self._parsed:
            self._parsed[name] = _json_object(self.attachments.get(name, b""))
        return self._parsed[name]

    def _contents(self, stream: pikepdf.Object) -> bytes:
        data = unpacked(stream, self._room, self.where)
        if data is None:
            return b"unreadable"  # so that its hash is not the manifest's
        self._room -= len(data)
        return data

    def _manifest(self) -> dict[str, Any]:
        manifest = self.json(MANIFEST)
        schema = manifest.get("schema")
        if isinstance(schema, str) and schema.startswith("ftconv-archive/") and schema not in _OWN_FILES:
            raise bad_input(
                f"this report has the format '{schema}', which is newer than this ftconv; upgrade it",
                self.where,
            )
        if isinstance(schema, str) and schema in _OWN_FILES and _is_whole(manifest):
            return manifest
        self.damage.append(f"the manifest '{MANIFEST}' is missing or damaged")
        return {}


def _json_object(data: bytes) -> dict[str, Any]:
    try:
        found = json.loads(data, parse_int=long_integer)
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def _is_whole(manifest: dict[str, Any]) -> bool:
    """Whether a manifest of a known format has all that is needed to find and check the files."""
    sources = manifest.get("sources")
    cover = manifest.get("cover", [])
    if not isinstance(sources, list) or not sources or not isinstance(cover, list):
        return False
    sources = [*sources, *cover]
    if not all(isinstance(entry, dict) for entry in sources):
        return False
    texts = [manifest.get(key) for key in _OWN_FILES[manifest["schema"]].values()]
    texts += [entry.get(key) for entry in sources for key in _SOURCE_FIELDS]
    texts += [entry.get("encoding", "") for entry in sources]
    return all(isinstance(text, str) for text in texts) and isinstance(manifest.get("pages"), list)


def unpacked(stream: pikepdf.Object, most: int, where: Location) -> bytes | None:
    """The bytes of a stream, unless they are more than `most`.

    None, if it is damaged or packed in any way but plain deflation: a viewer may then read something else.
    """
    filters = _as_list(stream.get("/Filter"))
    if "/F" in stream or any(name != pikepdf.Name.FlateDecode for name in filters):
        return None
    if not all(map(_changes_nothing, _as_list(stream.get("/DecodeParms")))) or "/DP" in stream:
        return None
    data = stream.read_raw_bytes()
    for _ in filters:
        if len(data) > most:
            break
        try:
            data = zlib.decompressobj().decompress(data, most + 1)
        except zlib.error:
            return None
    if len(data) > most:
        raise bad_input(limits.too_large("what the PDF embeds"), where)
    return data


def _as_list(value: pikepdf.Object | None) -> list[pikepdf.Object]:
    if value is None:
        return []
    return list(value) if isinstance(value, pikepdf.Array) else [value]


def _changes_nothing(parameters: pikepdf.Object | None) -> bool:
    """Whether the parameters of deflation name no predictor."""
    if isinstance(parameters, pikepdf.Dictionary):
        return parameters.get("/Predictor") in (None, 1)
    return parameters is None


def unpack(source: Source) -> list[Source]:
    """The files of the cover and of the model. If the report's settings changed the model, they come last."""
    archive = Archive(source.data, source.path)
    if archive.damage:
        raise bad_input(f"{archive.damage[0]}; `ftconv verify` tells more", archive.where)
    sources = archive.sources()
    settings = archive.json(SETTINGS)
    changes = {
        key: settings[key] for key in ("mission_time", "overrides") if settings.get(key) not in (None, {})
    }
    if changes:
        name = f"archived-settings-{len(sources)}.json"
        sources.append(Source(name, json.dumps(changes).encode(), "data", "pdf", source.path))
    return [*archive.cover_files(), *sources]


def read(source: Source, reading: Reading) -> None:
    """Apply the mission time and the overrides with which a report was made."""
    where = Location(source.path)
    model = reading.model
    try:
        changes = json.loads(source.data)
        overrides = changes.get("overrides", {})
        hours = float(changes["mission_time"]) if "mission_time" in changes else None
        values = in_model_units(model, overrides)
        model.replaced += tuple(by_settings(model, overrides, hours))
        if hours is not None:
            model.mission_time = hours
        vars(model).update(vars(with_overrides(model, values)))
    except (ValueError, TypeError, AttributeError, InputError) as error:
        raise bad_input(
            "the settings in this report are damaged; `ftconv verify` tells more", where
        ) from error
    applied = [
        f'--set {name}="{value}"' if isinstance(value, str) else f"--set {name}={value:g}"
        for name, value in overrides.items()
    ]
    if "mission_time" in changes:
        applied.insert(0, f"--mission-time {model.mission_time or 0:g}")
    reading.warn(f"the model is taken as it was reported, with {' '.join(applied)}", where)


CODEC = ReportCodec(read=read, unpack=unpack)
