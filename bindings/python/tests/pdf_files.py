"""PDFs of one image, as each library hands it over and as each viewer shows it."""

import io

import pikepdf
import pypdf
from pdfminer.high_level import extract_pages
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import dict_value

from support import black_in, run

_VIEWERS = {
    "poppler": ("pdftocairo -png -singlefile -antialias none -r 72 a.pdf shown", "shown.png"),
    "MuPDF": ("mutool draw -r 72 -o shown.pgm a.pdf", "shown.pgm"),
    "Ghostscript": ("gs -q -sDEVICE=pgmraw -r72 -o shown.pgm a.pdf", "shown.pgm"),
}


def syntax(parms):
    return "<<" + " ".join(f"/{key} {str(value).lower()}" for key, value in parms.items()) + ">>"


def pdf_of(data, entries, size, others=(), inline=False):
    """A page of `size` points with one image. `others` are the objects from number 6 on."""

    def stream(entries, data):
        return f"<<{entries} /Length {len(data)}>>\nstream\n".encode() + data + b"\nendstream"

    width, height = size
    image = f"BI /W {width} /H {height} {entries} ID ".encode() + data + b"\nEI\n"
    resources = "" if inline else "/XObject <</I 5 0 R>>"
    objects = [
        b"<</Type /Catalog /Pages 2 0 R>>",
        b"<</Type /Pages /Count 1 /Kids [3 0 R]>>",
        f"<</Type /Page /Parent 2 0 R /MediaBox [0 0 {width} {height}] /Contents 4 0 R "
        f"/Resources <<{resources}>>>>".encode(),
        stream("", f"{width} 0 0 {height} 0 0 cm ".encode() + (image if inline else b"/I Do")),
        stream(f"/Type /XObject /Subtype /Image /Width {width} /Height {height} {entries}", data),
        *(stream(*other) if isinstance(other, tuple) else other for other in others),
    ]
    file, table = b"%PDF-1.7\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(file):010} 00000 n \n"
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    trailer = f"trailer <</Root 1 0 R /Size {len(objects) + 1}>>\nstartxref\n{len(file)}\n%%EOF\n"
    return file + (table + trailer).encode()


def streams_in(file):
    """The first page's image as a stream of pikepdf, pypdf and pdfminer.six."""
    with pikepdf.open(io.BytesIO(file)) as document:
        yield next(iter(document.pages[0].Resources.XObject.values()))
    yield next(iter(pypdf.PdfReader(io.BytesIO(file)).pages[0]["/Resources"]["/XObject"].values()))
    page = next(PDFPage.get_pages(io.BytesIO(file)))
    yield next(iter(dict_value(page.resources["XObject"]).values()))


def wrappers_in(file):
    """The same image in the class that each library has for images, inline or not."""
    with pikepdf.open(io.BytesIO(file)) as document:
        last = pikepdf.parse_content_stream(document.pages[0])[-1]
        is_inline = isinstance(last, pikepdf.ContentStreamInlineImage)
        yield last.iimage if is_inline else pikepdf.PdfImage(document.pages[0].Resources.XObject.I)
    yield pypdf.PdfReader(io.BytesIO(file)).pages[0].images[0]
    [[figure]] = extract_pages(io.BytesIO(file))
    yield from figure


def shown_by(viewer, file, folder):
    command, result = _VIEWERS[viewer]
    (folder / "a.pdf").write_bytes(file)
    (folder / result).unlink(missing_ok=True)
    run(*command.split(), cwd=folder)
    return black_in(folder / result)


def assert_viewers_show(file, page, folder):
    assert [name for name in _VIEWERS if (shown_by(name, file, folder) != page).any()] == []
