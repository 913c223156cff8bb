#include <rlekit.h>
#include <stdio.h>

int main(void) {
    uint8_t row[1728] = {0}, packed[RLEKIT_MESPOTINE_BOUND(1728)];
    size_t n, m = 0;
    rlekit_status s = rlekit_mespotine_encode(row, sizeof row, packed, sizeof packed, &n);
    if (s == RLEKIT_OK) s = rlekit_mespotine_decode(packed, n, row, sizeof row, &m);
    printf("%s: %zu bytes packed, %zu restored\n", rlekit_status_message(s), n, m);
    return s;
}
