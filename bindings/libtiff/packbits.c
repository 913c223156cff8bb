/* PackBits keeps nothing between calls, so each call can go to either codec. */
#include "codecs.h"
#include <rlekit.h>

/* libtiff is faster on rows shorter than this. */
enum { LEAST_LEN = 128 };

static struct hooks own;

static int decode(TIFF *tif, uint8_t *pixels, tmsize_t len, uint16_t sample)
{
    struct buffer *buffer = buffer_of(tif);
    rlekit_report report = {.size = sizeof report};
    size_t written;

    /* libtiff decodes any irregular data again, so the return value and the messages are its own. */
    if (len < LEAST_LEN || buffer->count <= 0 ||
        rlekit_packbits_decode_exact(buffer->next, (size_t)buffer->count, pixels, (size_t)len, &written,
                                     RLEKIT_STRICT, &report) != RLEKIT_OK)
        return own.decode_row(tif, pixels, len, sample);
    buffer->next += report.src_used;
    buffer->count -= (tmsize_t)report.src_used;
    return 1;
}

/* Returns false, having added nothing, if libtiff must encode the rows. Only libtiff can flush a full buffer. */
static bool encode_rows(TIFF *tif, const uint8_t *pixels, tmsize_t len, tmsize_t row_len)
{
    struct buffer *buffer = buffer_of(tif);
    rlekit_image image = {.size = sizeof image, .width = (size_t)row_len};
    size_t written;

    if (row_len < LEAST_LEN || len < row_len || len % row_len != 0)
        return false;
    image.height = (size_t)(len / row_len);
    if (rlekit_packbits_encode_rows(pixels, (size_t)len, buffer->next, room_in(buffer), &written, &image) != RLEKIT_OK)
        return false;
    keep_written(buffer, written);
    return true;
}

static int encode_row(TIFF *tif, uint8_t *pixels, tmsize_t len, uint16_t sample)
{
    return encode_rows(tif, pixels, len, len) ? 1 : own.encode_row(tif, pixels, len, sample);
}

static int encode_piece(TIFF *tif, uint8_t *pixels, tmsize_t len, uint16_t sample)
{
    tmsize_t row_len = libtiff.IsTiled(tif) ? libtiff.TileRowSize(tif) : libtiff.ScanlineSize(tif);

    return encode_rows(tif, pixels, len, row_len) ? 1 : own.encode_strip(tif, pixels, len, sample);
}

void learn_packbits(TIFF *tif) { own = *hooks_of(tif); }

void attach_packbits(TIFF *tif)
{
    struct hooks *hooks = hooks_of(tif);

    hooks->decode_row = hooks->decode_strip = hooks->decode_tile = decode;
    hooks->encode_row = encode_row;
    hooks->encode_strip = hooks->encode_tile = encode_piece;
}
