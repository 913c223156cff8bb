/* Mespotine's survey, rows and streams give what the one-shot calls give. */
#include "check.h"

#define LEN 3000

static uint8_t data[LEN], whole[RLEKIT_MESPOTINE_BOUND(LEN)], out[2 * LEN], list[32];
static size_t whole_len;

static void survey_and_rows(void)
{
    rlekit_mespotine_survey survey;
    uint64_t size;
    size_t len, predicted;

    CHECK_OK(rlekit_mespotine_survey_init(&survey, sizeof survey));
    for (size_t at = 0; at < LEN; at += 100)
        CHECK_OK(rlekit_mespotine_survey_add(&survey, data + at, 100));
    CHECK_OK(rlekit_mespotine_survey_list(&survey, list, &size));
    CHECK(size == whole_len && memcmp(list, whole, sizeof list) == 0);

    CHECK_OK(rlekit_mespotine_row_encoded_size(data, LEN, &predicted, list));
    CHECK_OK(rlekit_mespotine_encode_row(data, LEN, out, predicted, &len, list));
    CHECK(len == whole_len - 32 && memcmp(out, whole + 32, len) == 0);
    CHECK_OK(rlekit_mespotine_decode_row(whole + 32, len, out, LEN, &len, list));
    CHECK(len == LEN && memcmp(out, data, LEN) == 0);
    CHECK(rlekit_mespotine_encode_row(data, LEN, out, LEN, &len, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_encode_row(data, LEN, out, LEN, &len, out) == RLEKIT_ERR_BAD_ARGUMENT);
}

static void streams_with_one_byte_of_room(void)
{
    rlekit_mespotine_encoder encoder;
    rlekit_mespotine_decoder decoder;
    size_t in, at, used, len;

    CHECK_OK(rlekit_mespotine_encoder_init(&encoder, sizeof encoder, list));
    for (in = at = 0; in < LEN; in += used, at += len)
        CHECK_OK(rlekit_mespotine_encoder_push(&encoder, data + in, LEN - in, &used, out + at, 1, &len));
    for (len = 1; len == 1; at += len)
        CHECK_OK(rlekit_mespotine_encoder_finish(&encoder, out + at, 1, &len));
    CHECK(at == whole_len && memcmp(out, whole, at) == 0);

    CHECK_OK(rlekit_mespotine_decoder_init(&decoder, sizeof decoder));
    CHECK(rlekit_mespotine_decoder_finish(&decoder) == RLEKIT_ERR_TRUNCATED);
    for (in = at = 0, len = 1; len == 1; in += used, at += len)
        CHECK_OK(rlekit_mespotine_decoder_push(&decoder, whole + in, whole_len - in, &used, out + at, 1, &len));
    CHECK_OK(rlekit_mespotine_decoder_finish(&decoder));
    CHECK(at == LEN && memcmp(out, data, LEN) == 0);
}

static void state_is_checked(void)
{
    rlekit_mespotine_encoder encoder;
    rlekit_mespotine_decoder decoder;
    size_t used, len;

    memset(&decoder, 0, sizeof decoder);
    CHECK(rlekit_mespotine_decoder_finish(&decoder) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_decoder_init(&decoder, sizeof decoder - 1) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_decoder_init(NULL, sizeof decoder) == RLEKIT_ERR_BAD_ARGUMENT);

    /* Whatever overwrites the state after its tag, a call stays inside its buffers and returns. */
    for (int garbage = 0; garbage < 256; garbage++) {
        CHECK_OK(rlekit_mespotine_encoder_init(&encoder, sizeof encoder, list));
        CHECK_OK(rlekit_mespotine_decoder_init(&decoder, sizeof decoder));
        memset(&encoder.opaque[1], garbage, sizeof encoder - 8);
        memset(&decoder.opaque[1], garbage, sizeof decoder - 8);
        rlekit_mespotine_encoder_push(&encoder, data, LEN, &used, out, 200, &len);
        CHECK(used <= LEN && len <= 200);
        rlekit_mespotine_decoder_push(&decoder, data, LEN, &used, out, 200, &len);
        CHECK(used <= LEN && len <= 200);
    }
}

int main(void)
{
    size_t predicted;
    fill_runs(data, LEN, 2);
    CHECK_OK(rlekit_mespotine_encoded_size(data, LEN, &predicted));
    CHECK_OK(rlekit_mespotine_encode(data, LEN, whole, predicted, &whole_len));
    CHECK(whole_len == predicted);
    survey_and_rows();
    streams_with_one_byte_of_room();
    state_is_checked();
    return 0;
}
