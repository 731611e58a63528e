"""Photos from strangers. The limits are tighter than for the office's own, and the result is smaller."""

import io
import threading

from PIL import Image, ImageOps

from registry.errors import InputError

LARGEST_FILE = 15_000_000
LONGEST_SIDE = 2048
MOST_PIXELS = 25_000_000  # as decoded: a larger JPEG is read at a half, a quarter or an eighth of its size
_MOST_JPEG_PIXELS = 110_000_000
_DECODING = threading.BoundedSemaphore(2)  # a photo can take a few hundred megabytes while it is decoded


def field_photo(name: str, content: bytes) -> bytes:
    """An upright JPEG of the pixels alone: no place, time, camera, comment or thumbnail."""
    if len(content) > LARGEST_FILE:
        raise InputError(f"{name} is over {LARGEST_FILE // 10**6} MB. Send it at a smaller size.")
    try:
        with _DECODING, Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP")) as image:
            return _reduced(name, image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise _too_large(name) from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError):
        raise InputError(f"{name} is not a whole JPEG, PNG or WebP photo. Send it as a JPEG.") from None


def _reduced(name: str, image: Image.Image) -> bytes:
    whole = image.width * image.height
    image.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE // 2))
    if whole > _MOST_JPEG_PIXELS or image.width * image.height > MOST_PIXELS:
        raise _too_large(name)
    upright = ImageOps.exif_transpose(image).convert("RGBA" if image.has_transparency_data else "RGB")
    upright.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    pixels = Image.new("RGB", upright.size, "white")
    pixels.paste(upright, mask=upright if upright.mode == "RGBA" else None)
    file = io.BytesIO()
    pixels.save(file, "JPEG", quality=85)
    return file.getvalue()


def _too_large(name: str) -> InputError:
    return InputError(f"{name} has too many pixels. Send it at {MOST_PIXELS // 10**6} megapixels or fewer.")
