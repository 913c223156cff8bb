/* Encodes straight into libtiff's buffer. libtiff reverses the bits for FillOrder 2 as it flushes. */
#include "fax.h"
#include <string.h>

static int pre_encode(TIFF *tif, uint16_t sample)
{
    struct fax *fax = fax_of(tif);
    bool has_started = start_piece(tif, fax, FILLORDER_MSB2LSB) &&
                       rlekit_fax_encoder_init(fax->state, fax->state_len, &fax->image, &fax->options) == RLEKIT_OK;

    fax->turn = has_started ? RLEKIT : LIBTIFF;
    return fax->own.pre_encode(tif, sample);
}

/* Encodes `rows` rows. If `rows` is 0, it ends the strip. */
static bool code(struct fax *fax, const uint8_t *pixels, size_t rows, uint8_t *dst, size_t room, size_t *written)
{
    return (rows > 0 ? rlekit_fax_encoder_push(fax->state, fax->state_len, pixels, rows * fax->row_len, dst, room, written)
                     : rlekit_fax_encoder_finish(fax->state, fax->state_len, dst, room, written)) == RLEKIT_OK;
}

/* If the rows do not fit in libtiff's buffer, each half is tried. A single row that does not fit is encoded
 * into `spare` and appended by libtiff, which flushes the buffer. */
static bool put(TIFF *tif, struct fax *fax, const uint8_t *pixels, size_t rows)
{
    size_t written, half = rows / 2;

    if (code(fax, pixels, rows, fax->buffer->next, room_in(fax->buffer), &written)) {
        keep_written(fax->buffer, written);
        return true;
    }
    if (half > 0)
        return put(tif, fax, pixels, half) && put(tif, fax, pixels + half * fax->row_len, rows - half);
    return code(fax, pixels, rows, fax->spare, RLEKIT_FAX_BOUND(fax->image.width, 1), &written) &&
           append_bytes(tif, fax->spare, (tmsize_t)written, 0);
}

static bool empty_band(TIFF *tif, struct fax *fax)
{
    size_t rows = fax->band_rows;

    fax->band_rows = 0;
    return rows == 0 || put(tif, fax, fax->band, rows);
}

static int encode(TIFF *tif, uint8_t *pixels, tmsize_t len, uint16_t sample)
{
    struct fax *fax = fax_of(tif);
    size_t rows = fax->turn == RLEKIT ? whole_rows(fax, len) : 0;
    bool is_written;

    if (rows == 0)
        return fax->own.encode_row(tif, pixels, len, sample);
    fax->rows_done += rows;
    if (rows == 1) {
        memcpy(fax->band + fax->band_rows++ * fax->row_len, pixels, fax->row_len);
        return fax->band_rows < fax->band_height || empty_band(tif, fax);
    }
    is_written = empty_band(tif, fax);
    for (size_t row = 0; is_written && row < rows; row += fax->band_height)
        is_written = put(tif, fax, pixels + row * fax->row_len, rows - row < fax->band_height ? rows - row : fax->band_height);
    return is_written;
}

static int post_encode(TIFF *tif)
{
    struct fax *fax = fax_of(tif);
    bool has_rows = fax->turn == RLEKIT && fax->rows_done > 0;

    fax->turn = LIBTIFF;
    return has_rows ? empty_band(tif, fax) && put(tif, fax, NULL, 0) : fax->own.post_encode(tif);
}

void hook_fax_encoder(struct hooks *hooks)
{
    hooks->pre_encode = pre_encode;
    hooks->post_encode = post_encode;
    hooks->encode_row = hooks->encode_strip = hooks->encode_tile = encode;
}
