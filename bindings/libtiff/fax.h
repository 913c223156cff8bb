/* What the fax codec keeps for the current page of a file. */
#ifndef FAX_H
#define FAX_H

#include "codecs.h"
#include <rlekit.h>

/* Who codes the current strip or tile. */
enum turn { LIBTIFF, RLEKIT };

struct fax {
    /* The hooks as libtiff's codec has set them. */
    struct hooks own;
    struct buffer *buffer;
    uint16_t compression;
    enum turn turn;
    /* Its height is that of a full strip or tile. */
    rlekit_image image;
    size_t row_len;
    rlekit_fax_options options;
    /* A call of rlekit's costs as much as a row of text, so rows are coded in bands of up to so many. */
    size_t band_height;
    uint8_t *band;
    /* The rows in the band, and those of them that the program has been given. */
    size_t band_rows, band_given;
    /* The rows of the strip that the program has given or been given. */
    size_t rows_done;
    /* The decoder's progress in the strip. libtiff's buffer stays at the strip's start. */
    size_t rows_read, bytes_read;
    /* Room for one coded row. */
    uint8_t *spare;
    size_t state_len;
    uint8_t state[];
};

struct fax *fax_of(TIFF *tif);

/* Starts a strip or tile, with `options` from the tags. Gives false if the mode is not the compression's usual one. */
bool start_piece(TIFF *tif, struct fax *fax, uint16_t fill_order);

/* The rows in so many bytes; 0 unless they are whole. */
static inline size_t whole_rows(const struct fax *fax, tmsize_t len)
{
    if ((size_t)len == fax->row_len)
        return 1;
    return len > 0 && (size_t)len % fax->row_len == 0 ? (size_t)len / fax->row_len : 0;
}

/* Whether the program takes pixels, and has not asked for runs with a FaxFillFunc. */
bool wants_pixels(TIFF *tif);

void hook_fax_decoder(struct hooks *hooks);
void hook_fax_encoder(struct hooks *hooks);

#endif
