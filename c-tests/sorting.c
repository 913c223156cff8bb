/* The two transforms, the two block-sorting pipelines, and mod2 with arithmetic-coded codes. */
#include "check.h"

enum { LEN = 30000, CAP = RLEKIT_MOD2_ARITH_BOUND(LEN) };

static uint8_t text[LEN], packed[CAP], restored[LEN];

static void check_restored(size_t len)
{
    CHECK(len == LEN && memcmp(restored, text, LEN) == 0);
    memset(restored, 0, LEN);
}

static void transforms(void)
{
    size_t work_len = rlekit_bwt_work_size(LEN), len, row;
    void *work = malloc(work_len);

    CHECK(work && work_len <= RLEKIT_BWT_WORK_SIZE(LEN) && work_len == rlekit_bwts_work_size(LEN));
    CHECK_OK(rlekit_bwt_encode((const uint8_t *)"abraca", 6, packed, CAP, &len, &row, work, work_len));
    CHECK(len == 6 && row == 1 && memcmp(packed, "caraab", 6) == 0);

    CHECK_OK(rlekit_bwt_encode(text, LEN, packed, CAP, &len, &row, work, work_len));
    CHECK_OK(rlekit_bwt_decode(packed, len, restored, LEN, &len, row, work, work_len));
    check_restored(len);
    CHECK(rlekit_bwt_decode(packed, LEN, restored, LEN, &len, LEN, work, work_len) == RLEKIT_ERR_CORRUPT);
    CHECK(rlekit_bwt_encode(text, LEN, packed, CAP, &len, NULL, work, work_len) == RLEKIT_ERR_BAD_ARGUMENT);

    CHECK_OK(rlekit_bwts_encode(text, LEN, packed, CAP, &len, work, work_len));
    CHECK_OK(rlekit_bwts_decode(packed, len, restored, LEN, &len, work, work_len));
    check_restored(len);
    CHECK(rlekit_bwts_encode(text, LEN, text, LEN, &len, work, work_len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_bwts_decode(packed, LEN, restored, LEN, &len, work, work_len - 1) == RLEKIT_ERR_WORK_TOO_SMALL);
    CHECK(rlekit_bwt_work_size(RLEKIT_BWT_MAX_LEN + 1) == 0);
    free(work);
}

static const struct {
    size_t (*bound)(size_t);
    size_t (*work_size)(size_t);
    rlekit_status (*encode)(const uint8_t *, size_t, uint8_t *, size_t, size_t *, uint32_t, void *, size_t);
    rlekit_status (*decode)(const uint8_t *, size_t, uint8_t *, size_t, size_t *, void *, size_t);
    rlekit_status (*decoded_size)(const uint8_t *, size_t, size_t *);
} codecs[] = {
    {rlekit_blocksort_bound, rlekit_blocksort_work_size, rlekit_blocksort_encode,
     rlekit_blocksort_decode, rlekit_blocksort_decoded_size},
    {rlekit_blocksort_m99_bound, rlekit_blocksort_m99_work_size, rlekit_blocksort_m99_encode,
     rlekit_blocksort_m99_decode, rlekit_blocksort_m99_decoded_size},
};

/* Gives the size of the block. */
static size_t pipeline(int which, uint32_t flags)
{
    size_t work_len = codecs[which].work_size(LEN), packed_len, len;
    void *work = malloc(work_len);

    CHECK(work && work_len <= RLEKIT_BLOCKSORT_WORK_SIZE(LEN));
    CHECK(codecs[which].bound(RLEKIT_BLOCKSORT_MAX_LEN) == RLEKIT_BLOCKSORT_BOUND(RLEKIT_BLOCKSORT_MAX_LEN));
    CHECK(codecs[which].bound(RLEKIT_BLOCKSORT_MAX_LEN + 1) == 0);
    CHECK(codecs[which].encode(text, LEN, packed, CAP, &len, RLEKIT_STRICT, work, work_len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK_OK(codecs[which].encode(text, LEN, packed, CAP, &packed_len, flags, work, work_len));
    CHECK_OK(codecs[which].decoded_size(packed, packed_len, &len));
    CHECK_OK(codecs[which].decode(packed, packed_len, restored, len, &len, work, work_len));
    check_restored(len);
    free(work);
    return packed_len;
}

static void mod2_arith(void)
{
    size_t packed_len, len;

    CHECK(rlekit_mod2_arith_bound(LEN) <= CAP);
    CHECK_OK(rlekit_mod2_arith_encode(text, LEN, packed, CAP, &packed_len));
    CHECK_OK(rlekit_mod2_arith_decoded_size(packed, packed_len, &len));
    CHECK_OK(rlekit_mod2_arith_decode(packed, packed_len, restored, len, &len));
    check_restored(len);
}

int main(void)
{
    int which;

    fill_runs(text, LEN, 1);
    transforms();
    for (which = 0; which < 2; which++)
        CHECK(pipeline(which, 0) != pipeline(which, RLEKIT_BLOCKSORT_MOD1));
    mod2_arith();
    return 0;
}
