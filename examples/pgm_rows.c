/* Codes a PGM or PPM a row at a time with Mespotine RLE, in static buffers.
 *
 * The first pass finds the list that suits all the rows. The second encodes each row under it, as
 * a file format would after storing the list once, and decodes it again as a check.
 *
 *     pgm_rows picture.pgm
 */
#include "pnm.h"
#include <stdlib.h>
#include <string.h>

#define MAX_ROW 65536

static uint8_t row[MAX_ROW], packed[RLEKIT_MESPOTINE_ROW_BOUND(MAX_ROW)], restored[MAX_ROW];
static const char *path;

static void require(int condition, const char *problem)
{
    if (!condition) {
        fprintf(stderr, "pgm_rows: %s: %s\n", path, problem);
        exit(1);
    }
}

static void check(rlekit_status status)
{
    require(status == RLEKIT_OK, rlekit_status_message(status));
}

int main(int argc, char **argv)
{
    uint8_t list[RLEKIT_MESPOTINE_LIST_LEN];
    rlekit_mespotine_survey survey;
    rlekit_image image;
    size_t row_size, total = sizeof list;
    long first_pixel;
    FILE *file;

    if (argc != 2) {
        fputs("usage: pgm_rows PICTURE.pgm\n", stderr);
        return 2;
    }
    path = argv[1];
    require((file = fopen(path, "rb")) != NULL, "cannot open it");
    require(pnm_read_header(file, &image), "not a binary PGM or PPM");
    require((row_size = pnm_row_size(&image)) <= MAX_ROW, "its rows are too long");
    first_pixel = ftell(file);

    check(rlekit_mespotine_survey_init(&survey, sizeof survey));
    for (size_t y = 0; y < image.height; y++) {
        require(fread(row, 1, row_size, file) == row_size, "its pixels end early");
        check(rlekit_mespotine_survey_add_row(&survey, row, row_size));
    }
    check(rlekit_mespotine_survey_list(&survey, list, NULL));

    require(fseek(file, first_pixel, SEEK_SET) == 0, "cannot read it twice");
    for (size_t y = 0; y < image.height; y++) {
        size_t packed_len, len;
        require(fread(row, 1, row_size, file) == row_size, "its pixels end early");
        check(rlekit_mespotine_encode_row(row, row_size, packed, sizeof packed, &packed_len, list));
        check(rlekit_mespotine_decode_row(packed, packed_len, restored, row_size, &len, list));
        require(len == row_size && memcmp(row, restored, len) == 0, "a row did not come back");
        total += packed_len;
    }
    printf("%zu rows: %zu -> %zu bytes, verified\n", image.height, image.height * row_size, total);
    return fclose(file) != 0;
}
