"""Converts objects of pikepdf, pypdf and pdfminer.six to plain values, without importing those."""

from typing import Any

from ._errors import ArgumentError

# Where each library's wrapper of an image keeps the stream: pikepdf's PdfImage, pdfminer's LTImage,
# and pypdf's ImageFile, for an inline image and for any other.
_WRAPPED = ("obj", "stream", "_inline_image_data", "indirect_reference")


def plain(value: Any) -> Any:  # noqa: ANN401
    """Follows a reference, and gives null as None, a boolean as bool and an array as a list.

    An array's items are not converted, because a file's references can form a cycle.
    """
    for method in ("resolve", "get_object"):
        if hasattr(type(value), method):
            value = getattr(value, method)()
    kind = type(value).__name__
    if kind in ("NullObject", "BooleanObject"):
        return getattr(value, "value", None)
    if kind == "PSKeyword" and value.name == b"null":
        return None  # pdfminer leaves it so in an inline image.
    if isinstance(value, list | tuple) or _pikepdf_kind(value) == "array":
        return list(value)
    return value


def as_list(value: object) -> list[Any]:
    """The plain items of an array. PDF often allows one item, or null, in place of an array."""
    found = plain(value)
    if isinstance(found, list):
        return [plain(item) for item in found]
    return [] if found is None else [found]


def name_of(value: object) -> str:
    """A name without its slash."""
    found = plain(value)
    if type(found).__name__ == "PSLiteral":
        found = found.name
    return (found.decode("latin-1") if isinstance(found, bytes) else str(found)).removeprefix("/")


def is_dictionary(value: object) -> bool:
    if kind := _pikepdf_kind(value):
        return kind in ("dictionary", "stream")
    return not isinstance(value, list) and (hasattr(value, "items") or hasattr(value, "attrs"))


def entries_of(value: object, what: str) -> dict[str, Any]:
    """A dictionary's or a stream's entries by name. The values are not made plain."""
    found = plain(value)
    if found is None:
        return {}
    if not is_dictionary(found):
        raise ArgumentError(f"{what} must be a dictionary, not {type(found).__name__}")
    items = found.items() if hasattr(type(found), "items") else found.attrs.items()
    return {name_of(key): entry for key, entry in items}


def is_stream(value: object) -> bool:
    if kind := _pikepdf_kind(value):
        return kind == "stream"
    return hasattr(type(value), "get_data")


def image_parts(image: object) -> tuple[dict[str, Any], bytes]:
    """An image's entries, and its data: decrypted, but with no filter undone."""
    found = plain(image)
    if type(found).__name__ == "PdfInlineImage":
        return entries_of(found.obj, "an image"), found.read_raw_bytes()
    if not is_stream(found) and not is_dictionary(found) and not _pikepdf_kind(found):
        inner = (getattr(found, name, None) for name in _WRAPPED)
        found = plain(next((each for each in inner if each is not None), None))
    if not is_stream(found):
        raise TypeError(
            f"image must be an image of pikepdf, pypdf or pdfminer.six, not {type(image).__name__}"
        )
    return entries_of(found, "an image"), _raw_data(found)


def bytes_of(value: object, what: str) -> bytes:
    """The bytes of a string, or those of a stream after its filters."""
    found = plain(value)
    if is_stream(found):
        return bytes(found.read_bytes() if _pikepdf_kind(found) else found.get_data())
    if isinstance(found, bytes) or _pikepdf_kind(found) == "string":
        return bytes(found)
    if hasattr(type(found), "original_bytes"):
        return bytes(found.original_bytes)
    raise ArgumentError(f"{what} must be a string or a stream, not {type(found).__name__}")


def _raw_data(stream: Any) -> bytes:  # noqa: ANN401
    if _pikepdf_kind(stream):
        return bytes(stream.read_raw_bytes())
    if not hasattr(stream, "rawdata"):
        # pypdf has no public way to a stream's coded bytes.
        return bytes(stream._data)
    if stream.rawdata is None:
        raise ArgumentError("pdfminer.six has dropped the coded data; pass it before get_data()")
    if stream.decipher:
        return bytes(stream.decipher(stream.objid, stream.genno, stream.rawdata, stream.attrs))
    return bytes(stream.rawdata)


def _pikepdf_kind(value: Any) -> str:  # noqa: ANN401
    """pikepdf has one class for all kinds of object, with the methods of them all."""
    return str(value._type_name) if hasattr(type(value), "_type_name") else ""
