"""The logo at the top right of page one.

It is the only image of a report, and no part of a scene. Its place and its operators are part of the archive
format, as `verify` checks them in the reports of every release.
"""

import io
import warnings
import zlib
from typing import NamedTuple

import pikepdf

NAME = "/Logo"
OPERATORS = ["q", "cm", "Do", "Q"]
"""With these the first page starts."""
MOST_WIDTH, MOST_HEIGHT = 140.0, 44.0
_RIGHT, _TOP = 47.0, 52.0  # its distances from the edges of the page
_MOST_PIXELS = 4_000_000
_MOST_BYTES = 10 << 20
_SIXTEEN_TO_EIGHT_BITS = 1 / 257


class Pixels(NamedTuple):
    """An image on white, with three bytes a pixel."""

    width: int
    height: int
    rgb: bytes
    is_lossy: bool


def pixels_of(data: bytes) -> Pixels:
    """Decode a PNG or JPEG file. Raises ValueError with a message for the user."""
    from PIL import Image, ImageOps

    too_large = f"it has more than {_MOST_PIXELS:,} pixels or {_MOST_BYTES >> 20} MiB; scale it down"
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=["PNG", "JPEG"]) as file,
        ):
            if file.width * file.height > _MOST_PIXELS or len(data) > _MOST_BYTES:
                raise Image.DecompressionBombError
            image = ImageOps.exif_transpose(file)
            if image.mode.startswith("I"):
                image = image.point(lambda level: level * _SIXTEEN_TO_EIGHT_BITS)
            white = Image.new("RGBA", image.size, "white")
            flat = Image.alpha_composite(white, image.convert("RGBA")).convert("RGB")
            return Pixels(flat.width, flat.height, flat.tobytes(), file.format != "PNG")
    except Image.DecompressionBombError:
        raise ValueError(too_large) from None
    except (OSError, ValueError, SyntaxError):
        raise ValueError("it is no whole PNG or JPEG file") from None


def entries_for(pixels: Pixels) -> dict[str, object]:
    """Those of its image in the PDF."""
    return {
        "/Type": pikepdf.Name.XObject,
        "/Subtype": pikepdf.Name.Image,
        "/Width": pixels.width,
        "/Height": pixels.height,
        "/ColorSpace": pikepdf.Name.DeviceRGB,
        "/BitsPerComponent": 8,
    }


def placing(page: pikepdf.Page, pixels: Pixels) -> bytes:
    """The operators that paint it."""
    right, top = (float(length) for length in page.mediabox.as_list()[2:])
    scale = min(MOST_WIDTH / pixels.width, MOST_HEIGHT / pixels.height)
    width, height = pixels.width * scale, pixels.height * scale
    x, y = right - _RIGHT - width, top - _TOP - height
    return f"q {width:.2f} 0 0 {height:.2f} {x:.2f} {y:.2f} cm {NAME} Do Q\n".encode()


def add_logo(pdf: pikepdf.Pdf, data: bytes) -> None:
    """Paint it first, so that it covers nothing."""
    pixels = pixels_of(data)
    page = pdf.pages[0]
    image = pdf.make_stream(b"", pikepdf.Dictionary(entries_for(pixels)))
    image.write(zlib.compress(pixels.rgb), filter=pikepdf.Name.FlateDecode)
    page.obj["/Resources"]["/XObject"] = pikepdf.Dictionary({NAME: image})
    contents = page.obj["/Contents"]
    contents.write(placing(page, pixels) + contents.read_bytes())
