/* Bit-level Mespotine from C. */
#include "check.h"

int main(void)
{
    static uint8_t page[4000], stream[RLEKIT_MESPOTINE_BITS_BOUND(8 * sizeof page)], back[4000];
    const uint64_t bits = 8 * sizeof page;
    size_t len, size;

    CHECK(rlekit_mespotine_bits_bound(bits) == sizeof stream);
    CHECK(rlekit_mespotine_bits_bound(UINT64_MAX) == 0);
    CHECK_OK(rlekit_mespotine_bits_encode(page, 20, stream, sizeof stream, &len, 160));
    CHECK(len == 3 && memcmp(stream, "\xF9\x83\x00", 3) == 0);
    CHECK(rlekit_mespotine_bits_encode(page, 20, stream, sizeof stream, &len, 161) ==
          RLEKIT_ERR_BAD_ARGUMENT);

    fill_runs(page, sizeof page, 1);
    CHECK_OK(rlekit_mespotine_bits_encode(page, sizeof page, stream, sizeof stream, &len, bits));
    CHECK_OK(rlekit_mespotine_bits_decoded_size(stream, len, &size));
    CHECK(size == sizeof page);
    CHECK_OK(rlekit_mespotine_bits_decode(stream, len, back, sizeof back, &size, bits));
    CHECK(size == sizeof page && memcmp(back, page, size) == 0);
    CHECK(rlekit_mespotine_bits_decode(stream, len - 1, back, sizeof back, &size, bits) ==
          RLEKIT_ERR_TRUNCATED);
    return 0;
}
