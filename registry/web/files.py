"""Answers that are files."""

import mimetypes
import re
from urllib.parse import quote

from fastapi import Response


def file_response(
    content: bytes, name: str, media_type: str | None = None, *, inline: bool = False
) -> Response:
    """A name may hold any text. The header gets a plain version of it, and an encoded one (RFC 6266)."""
    whole = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", name)
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", whole)
    how = f"{'inline' if inline else 'attachment'}; filename=\"{plain}\"; filename*=UTF-8''{quote(whole, safe='')}"
    media_type = media_type or mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Response(content, media_type=media_type, headers={"Content-Disposition": how})
