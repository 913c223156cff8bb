/* rlekit decodes only data that needs no repair. At the first irregular row, libtiff decodes the strip again
 * from its start. A damaged file therefore gives libtiff's own pixels, return values and messages. */
#include "fax.h"
#include <string.h>

/* libtiff decodes a strip shorter than this in less time than we need to read the tags. */
enum { LEAST_CODED_LEN = 64 };

/* A libtiff that was built with CHUNKY_STRIP_READ_SUPPORT loads a strip in parts. */
static bool is_all_loaded(TIFF *tif, const struct buffer *buffer)
{
    return libtiff.IsTiled(tif) || (uint64_t)buffer->count >= libtiff.GetStrileByteCount(tif, libtiff.CurrentStrip(tif));
}

static bool start(TIFF *tif, struct fax *fax)
{
    uint16_t fill_order = FILLORDER_MSB2LSB;

    if (fax->buffer->count < LEAST_CODED_LEN || !is_all_loaded(tif, fax->buffer) || !wants_pixels(tif))
        return false;
    libtiff.GetField(tif, TIFFTAG_FILLORDER, &fill_order);
    if (!start_piece(tif, fax, fill_order))
        return false;
    /* libtiff accepts an EOL without fill bits, and a missing end marker, so those must not count as irregular. */
    fax->options.flags &= ~(uint32_t)RLEKIT_FAX_FILL_BITS;
    fax->options.flags |= RLEKIT_FAX_NO_END_MARK | RLEKIT_STRICT;
    return rlekit_fax_decoder_init(fax->state, fax->state_len, &fax->image, &fax->options) == RLEKIT_OK;
}

static int pre_decode(TIFF *tif, uint16_t sample)
{
    struct fax *fax = fax_of(tif);

    fax->turn = start(tif, fax) ? RLEKIT : LIBTIFF;
    return fax->own.pre_decode(tif, sample);
}

static bool fill_band(struct fax *fax)
{
    rlekit_report report = {.size = sizeof report};
    size_t used = 0;
    uint32_t step = 0;

    if (rlekit_fax_decoder_push(fax->state, fax->state_len, fax->buffer->next + fax->bytes_read,
                                (size_t)fax->buffer->count - fax->bytes_read, &used, 1, fax->band,
                                fax->band_height * fax->row_len, &step, &report) != RLEKIT_OK ||
        step != RLEKIT_STEP_ROW)
        return false;
    fax->bytes_read += used;
    fax->band_given = 0;
    fax->band_rows = report.rows - fax->rows_read;
    fax->rows_read = report.rows;
    return true;
}

/* Keeps the padding bits that each row of `to` already has, as libtiff does. */
static void copy_rows(const struct fax *fax, uint8_t *to, uint8_t *from, size_t len)
{
    uint8_t pad_bits = (uint8_t)((1u << (-fax->image.width % 8)) - 1);

    for (size_t last = fax->row_len - 1; pad_bits && last < len; last += fax->row_len)
        from[last] |= to[last] & pad_bits;
    memcpy(to, from, len);
}

static bool give_rows(struct fax *fax, uint8_t *pixels, size_t rows)
{
    while (rows > 0 && (fax->band_given < fax->band_rows || fill_band(fax))) {
        size_t left = fax->band_rows - fax->band_given, count = rows < left ? rows : left;

        copy_rows(fax, pixels, fax->band + fax->band_given * fax->row_len, count * fax->row_len);
        fax->band_given += count;
        pixels += count * fax->row_len;
        rows -= count;
    }
    return rows == 0;
}

static int decode(TIFF *tif, uint8_t *pixels, tmsize_t len, uint16_t sample)
{
    struct fax *fax = fax_of(tif);
    size_t rows = fax->turn == RLEKIT ? whole_rows(fax, len) : 0;

    if (rows > 0 && give_rows(fax, pixels, rows)) {
        fax->rows_done += rows;
        return 1;
    }
    /* Let libtiff decode and discard the rows of the earlier calls. Then give it the whole of this call,
     * because its return value depends on how many rows it is asked for. */
    if (rows > 0) {
        for (size_t row = 0; row < fax->rows_done; row++)
            fax->own.decode_row(tif, fax->band, (tmsize_t)fax->row_len, sample);
        fax->turn = LIBTIFF;
    }
    return fax->own.decode_row(tif, pixels, len, sample);
}

void hook_fax_decoder(struct hooks *hooks)
{
    hooks->pre_decode = pre_decode;
    hooks->decode_row = hooks->decode_strip = hooks->decode_tile = decode;
}
