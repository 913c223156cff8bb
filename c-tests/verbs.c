/* The four plain verbs of each byte codec: round trips, and a status for every misuse. */
#include "check.h"

typedef rlekit_status transcode(const uint8_t *, size_t, uint8_t *, size_t, size_t *);

struct codec {
    size_t (*bound)(size_t);
    transcode *encode, *decode;
    rlekit_status (*decoded_size)(const uint8_t *, size_t, size_t *);
    size_t macro_bound;
};

#define LEN 5000
#define CODEC(name, NAME)                                                          \
    {rlekit_##name##_bound, rlekit_##name##_encode, rlekit_##name##_decode,        \
     rlekit_##name##_decoded_size, RLEKIT_##NAME##_BOUND(LEN)}

static uint8_t data[LEN], packed[2 * LEN], back[LEN];

static void check_misuse(transcode *call, uint8_t *src, size_t src_len, uint8_t *dst, size_t cap)
{
    size_t len = 1, inside[8] = {0};
    CHECK(call(NULL, src_len, dst, cap, &len) == RLEKIT_ERR_BAD_ARGUMENT && len == 0);
    CHECK(call(src, src_len, NULL, cap, &len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(call(src, src_len, dst, cap, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(call(src, src_len, src, src_len, &len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(call(src, src_len, src + src_len - 1, 1, &len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(call(src + 1, src_len - 1, src, 2, &len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(call(src, src_len, (uint8_t *)inside, sizeof inside, &inside[7]) == RLEKIT_ERR_BAD_ARGUMENT);
    /* A length that lies in the input is refused, and not stored there. */
    inside[0] = 7;
    CHECK(call((uint8_t *)inside, sizeof inside, dst, cap, &inside[0]) == RLEKIT_ERR_BAD_ARGUMENT && inside[0] == 7);
    CHECK(call(src, SIZE_MAX, dst, cap, &len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(call(src, src_len, NULL, 0, &len) == RLEKIT_ERR_DST_TOO_SMALL);
}

static void check_codec(const struct codec *codec)
{
    size_t packed_len, len;
    CHECK(codec->bound(LEN) <= codec->macro_bound && codec->bound(0) > 0);
    CHECK(codec->bound(SIZE_MAX) == 0);

    CHECK_OK(codec->encode(NULL, 0, packed, sizeof packed, &packed_len));
    CHECK_OK(codec->decode(packed, packed_len, NULL, 0, &len));
    CHECK(len == 0);

    /* Buffers that touch do not overlap. */
    memcpy(packed, data, 100);
    CHECK_OK(codec->encode(packed, 100, packed + 100, 200, &len));

    CHECK_OK(codec->encode(data, LEN, packed, codec->bound(LEN), &packed_len));
    CHECK_OK(codec->decoded_size(packed, packed_len, &len));
    CHECK(len == LEN);
    CHECK_OK(codec->decode(packed, packed_len, back, LEN, &len));
    CHECK(len == LEN && memcmp(back, data, LEN) == 0);

    CHECK(codec->decode(packed, packed_len, back, LEN - 1, &len) == RLEKIT_ERR_DST_TOO_SMALL && len == 0);
    CHECK(codec->decode(packed, packed_len - 1, back, LEN, &len) == RLEKIT_ERR_TRUNCATED);
    CHECK(codec->decoded_size(packed, packed_len, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    check_misuse(codec->decode, packed, packed_len, back, LEN);
    check_misuse(codec->encode, data, LEN, packed, sizeof packed);
}

static void check_split_and_join(void)
{
    static uint8_t codes[RLEKIT_MOD_CODES_BOUND(LEN)];
    uint8_t endless[70];
    size_t symbols_len, codes_len, len;

    CHECK_OK(rlekit_mod1_split(data, LEN, packed, LEN, &symbols_len, codes, sizeof codes, &codes_len));
    CHECK_OK(rlekit_mod1_join(packed, symbols_len, codes, codes_len, back, LEN, &len));
    CHECK(len == LEN && memcmp(back, data, LEN) == 0);
    CHECK_OK(rlekit_mod2_split(data, LEN, packed, LEN, &symbols_len, codes, sizeof codes, &codes_len));
    CHECK_OK(rlekit_mod2_join(packed, symbols_len, codes, codes_len, back, LEN, &len));
    CHECK(len == LEN && memcmp(back, data, LEN) == 0);

    CHECK(rlekit_mod2_split(data, LEN, packed, LEN, &symbols_len, packed + 9, 99, &codes_len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(symbols_len == 0 && codes_len == 0);
    memset(endless, 7, sizeof endless);
    CHECK(rlekit_mod2_join(endless, sizeof endless, codes, 9, back, LEN, &len) == RLEKIT_ERR_LIMIT);
}

/* A struct that lies in the output is refused before its size is read. Valgrind would report such a read. */
static void check_struct_in_output(void)
{
    uint8_t *fresh = malloc(sizeof packed);
    rlekit_image image = {.size = sizeof image, .width = 100, .height = 2};
    size_t len;

    CHECK(fresh);
    CHECK(rlekit_packbits_encode_rows(data, 200, fresh, sizeof packed, &len, (void *)fresh) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_packbits_decode_rows(data, 200, fresh, 200, &len, &image, 0, (void *)fresh) == RLEKIT_ERR_BAD_ARGUMENT);
    free(fresh);
}

int main(void)
{
    const struct codec codecs[] = {CODEC(mespotine, MESPOTINE), CODEC(mespotine_singles, MESPOTINE_SINGLES),
                                   CODEC(mod1, MOD1), CODEC(mod2, MOD2), CODEC(packbits, PACKBITS)};
    /* The data ends in a run, so that cutting any stream's last byte cuts that run. */
    fill_runs(data, LEN, 1);
    memset(data + LEN - 100, 0, 100);
    for (size_t i = 0; i < sizeof codecs / sizeof *codecs; i++)
        check_codec(&codecs[i]);
    check_split_and_join();
    check_struct_in_output();
    return 0;
}
