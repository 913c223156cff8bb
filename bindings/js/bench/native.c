/* native WIDTH HEIGHT: reads a page's pixels. For each byte after them it codes the page with T.6, and
 * prints the best milliseconds of encoding and of decoding. */
#define _POSIX_C_SOURCE 200809L
#include "../../../c-tests/check.h"
#include <time.h>

static double now(void)
{
    struct timespec time;
    CHECK(clock_gettime(CLOCK_MONOTONIC, &time) == 0);
    return 1e3 * (double)time.tv_sec + (double)time.tv_nsec / 1e6;
}

int main(int argc, char **argv)
{
    CHECK(argc == 3);
    rlekit_image image = {.size = sizeof image, .width = strtoul(argv[1], NULL, 10), .height = strtoul(argv[2], NULL, 10)};
    size_t len = (image.width + 7) / 8 * image.height, cap = rlekit_fax_bound(&image);
    size_t work_len = rlekit_fax_work_size(&image), coded_len, restored_len;
    uint8_t *page = malloc(len), *coded = malloc(cap), *restored = malloc(len), *work = malloc(work_len);

    CHECK(page && coded && restored && work && fread(page, 1, len, stdin) == len);
    while (getchar() != EOF) {
        double encoding = 1e9, decoding = 1e9;
        for (int run = 0; run < 5; run++) {
            double start = now(), middle, end;
            CHECK_OK(rlekit_fax_encode(page, len, coded, cap, &coded_len, &image, NULL, work, work_len));
            middle = now();
            CHECK_OK(rlekit_fax_decode(coded, coded_len, restored, len, &restored_len, &image, NULL, work, work_len, NULL));
            end = now();
            encoding = middle - start < encoding ? middle - start : encoding;
            decoding = end - middle < decoding ? end - middle : decoding;
        }
        printf("%f %f\n", encoding, decoding);
        fflush(stdout);
    }
    return 0;
}
