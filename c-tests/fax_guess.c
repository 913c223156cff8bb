/* Decodes a fax stream by what rlekit_fax_guess finds. */
#include "check.h"

enum { WIDTH = 2000, HEIGHT = 50, LEN = WIDTH / 8 * HEIGHT };

int main(void)
{
    static uint8_t page[LEN], restored[LEN], stream[RLEKIT_FAX_BOUND(WIDTH, HEIGHT)];
    static uint8_t work[RLEKIT_FAX_GUESS_WORK_SIZE];
    rlekit_image image = {.size = sizeof image, .width = WIDTH, .height = HEIGHT};
    rlekit_fax_options written = {.size = sizeof written, .coding = RLEKIT_FAX_G3_2D, .flags = RLEKIT_FAX_LSB_FIRST};
    rlekit_fax_options found = {.size = sizeof found};
    rlekit_fax_findings findings = {.size = sizeof findings};
    size_t i, stream_len, len;

    for (i = 0; i < LEN; i += 13)
        page[i] = (uint8_t)(i * 7);
    CHECK(rlekit_fax_encode(page, LEN, stream, sizeof stream, &stream_len, &image, &written, work, sizeof work) ==
          RLEKIT_OK);

    CHECK(rlekit_fax_guess(stream, stream_len, &found, &findings, work, sizeof work) == RLEKIT_OK);
    CHECK(found.coding == written.coding && found.flags == written.flags);
    CHECK(findings.width == WIDTH && !findings.is_least_width && findings.confidence == RLEKIT_FAX_CONFIDENCE_HIGH);
    CHECK(rlekit_fax_decode(stream, stream_len, restored, LEN, &len, &image, &found, work, sizeof work, NULL) ==
          RLEKIT_OK);
    CHECK(memcmp(page, restored, LEN) == 0);

    CHECK(rlekit_fax_guess((const uint8_t *)"no fax", 6, &found, &findings, work, sizeof work) == RLEKIT_ERR_CORRUPT);
    CHECK(findings.width == 0 && findings.confidence == 0);
    CHECK(rlekit_fax_guess(stream, stream_len, &found, NULL, work, sizeof work) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_fax_guess(stream, stream_len, &found, &findings, work, 1000) == RLEKIT_ERR_WORK_TOO_SMALL);
    return 0;
}
