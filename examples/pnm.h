/* Reads the header of a binary PGM or PPM, for the examples. */
#ifndef PNM_H
#define PNM_H

#include <ctype.h>
#include <rlekit.h>
#include <stdio.h>

/* The next number and the one space after it, or 0 if there is none below a million. */
static size_t pnm_number(FILE *file)
{
    size_t number = 0;
    int c = getc(file);
    for (; isspace(c) || c == '#'; c = getc(file))
        if (c == '#')
            while (c != '\n' && c != '\r' && c != EOF)
                c = getc(file);
    for (; isdigit(c) && number < 1000000; c = getc(file))
        number = number * 10 + (size_t)(c - '0');
    return isspace(c) && number < 1000000 ? number : 0;
}

/* Returns 1 and leaves `file` at the first pixel, or returns 0. */
static int pnm_read_header(FILE *file, rlekit_image *image)
{
    int kind = getc(file) == 'P' ? getc(file) : 0;
    size_t maxval;
    *image = (rlekit_image){.size = sizeof *image, .channels = kind == '5' ? 1 : 3};
    if (kind != '5' && kind != '6')
        return 0;
    image->width = pnm_number(file);
    image->height = pnm_number(file);
    maxval = pnm_number(file);
    image->bits = maxval > 255 ? 16 : 8;
    return image->width > 0 && image->height > 0 && maxval > 0 && maxval <= 65535;
}

static size_t pnm_row_size(const rlekit_image *image)
{
    return image->width * image->channels * (image->bits / 8);
}

#endif
