"""Photos and sketches, made fit to keep and to publish."""

import io
import itertools
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageOps

from registry.errors import InputError, OutputError

LARGEST_FILE = 50_000_000
MOST_PIXELS = 120_000_000  # above a 108-megapixel phone camera
_READABLE = ("JPEG", "PNG", "GIF", "TIFF", "BMP", "WEBP")
_PHOTOS = ("JPEG", "MPO", "WEBP")


@dataclass(frozen=True)
class Picture:
    content: bytes
    media_type: str
    suffixes: tuple[str, ...]


def read_bytes(path: Path) -> bytes:
    """A file's bytes, or enough of them for `clean_picture` to see that it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the file's name.") from None


def save_into(folder: Path, name: str, content: bytes) -> Path:
    """Write a file into a folder, under its own name or a numbered one. Nothing there is overwritten."""
    plain = Path(re.sub(r'[\\/:*?"<>|]', "_", name).strip(". ") or "attachment")
    names = itertools.chain([plain.name], (f"{plain.stem}-{n}{plain.suffix}" for n in itertools.count(2)))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        paths = (folder / name for name in names)
        path = next(path for path in paths if not path.exists() or path.read_bytes() == content)
        path.write_bytes(content)
    except OSError as error:
        raise OutputError(f"Cannot write into {folder}: {error.strerror}. Choose another folder.") from None
    return path


def clean_picture(name: str, content: bytes, *, allow_pdf: bool = False) -> Picture:
    """An image as an upright JPEG or PNG of its pixels alone. A PDF is kept as it is.

    A camera writes its place, its owner and a thumbnail into a photo. None of that survives.
    """
    if len(content) > LARGEST_FILE:
        raise InputError(f"{name} is over {LARGEST_FILE // 10**6} MB. Save it at a smaller size.")
    if allow_pdf and content.startswith(b"%PDF-"):
        return Picture(content, "application/pdf", (".pdf",))
    try:
        with warnings.catch_warnings(action="ignore"), _opened(name, content) as image:
            return _encoded(image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise _too_many_pixels(name) from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError):
        raise InputError(
            f"{name} is not a whole JPEG, PNG, GIF, TIFF, BMP or WebP image{', or a PDF' * allow_pdf}. "
            "Save it as JPEG or PNG."
        ) from None


def _opened(name: str, content: bytes) -> Image.Image:
    image = Image.open(io.BytesIO(content), formats=_READABLE)
    if image.width * image.height > MOST_PIXELS:
        raise _too_many_pixels(name)
    if image.format == "TIFF" and getattr(image, "is_animated", False):
        raise InputError(f"{name} has several pages. Save it as a PDF, or each page as a file of its own.")
    return image


def _too_many_pixels(name: str) -> InputError:
    return InputError(f"{name} has over {MOST_PIXELS // 10**6} megapixels. Save it at a smaller size.")


def _encoded(image: Image.Image) -> Picture:
    photo = image.format in _PHOTOS and not image.has_transparency_data
    upright = ImageOps.exif_transpose(image)
    if upright.has_transparency_data:
        upright = upright.convert("RGBA")
    elif upright.mode not in ("1", "L", "I;16", "RGB"):
        upright = upright.convert("RGB")
    upright.info = {}
    file = io.BytesIO()
    if photo:
        upright.save(file, "JPEG", quality=92)
        return Picture(file.getvalue(), "image/jpeg", (".jpg", ".jpeg"))
    upright.save(file, "PNG")
    return Picture(file.getvalue(), "image/png", (".png",))
