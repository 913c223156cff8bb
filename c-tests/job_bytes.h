/* Jobs for the row and streaming calls of Mespotine, mod1, mod2 and the run-length transform. */
#ifndef JOB_BYTES_H
#define JOB_BYTES_H

#include "job.h"

static void mespotine_all_rows(struct job *job)
{
    static const uint32_t flags[] = {0, RLEKIT_MESPOTINE_SAMPLED};
    size_t end, len;

    for (size_t i = 0; i < 2; i++) {
        CHECK_OK(rlekit_mespotine_encode_rows(job->data, job->len, job->packed, job->cap, &end, &job->image, flags[i],
                                              job->row_ends));
        CHECK_OK(rlekit_mespotine_decode_rows(job->packed, end, job->back, job->len, &len, &job->image));
        check_back(job, len);
    }
}

static void mespotine_row_by_row(struct job *job)
{
    rlekit_mespotine_survey *survey = &job->states->survey;
    uint8_t list[RLEKIT_MESPOTINE_LIST_LEN];
    size_t at, expected, packed_len, len;

    CHECK_OK(rlekit_mespotine_survey_init(survey, sizeof *survey));
    for (at = 0; at < job->len; at += job->row_len)
        CHECK_OK(rlekit_mespotine_survey_add_row(survey, job->data + at, job->row_len));
    CHECK_OK(rlekit_mespotine_survey_list(survey, list, NULL));
    for (at = 0; at < job->len; at += len) {
        CHECK_OK(rlekit_mespotine_row_encoded_size(job->data + at, job->row_len, &expected, list));
        CHECK_OK(rlekit_mespotine_encode_row(job->data + at, job->row_len, job->packed, job->cap, &packed_len, list));
        CHECK_OK(rlekit_mespotine_decode_row(job->packed, packed_len, job->back + at, job->row_len, &len, list));
        CHECK(packed_len == expected && len == job->row_len);
    }
    check_back(job, at);
}

static void mespotine_in_pieces(struct job *job)
{
    struct states *states = job->states;
    uint8_t list[RLEKIT_MESPOTINE_LIST_LEN];
    size_t at, used, len, end = 0, done = 0;

    CHECK_OK(rlekit_mespotine_survey_init(&states->survey, sizeof states->survey));
    for (at = 0; at < job->len; at += PIECE)
        CHECK_OK(rlekit_mespotine_survey_add(&states->survey, job->data + at, smaller(PIECE, job->len - at)));
    CHECK_OK(rlekit_mespotine_survey_list(&states->survey, list, NULL));

    CHECK_OK(rlekit_mespotine_encoder_init(&states->encoder, sizeof states->encoder, list));
    for (at = 0; at < job->len; at += used, end += len)
        CHECK_OK(rlekit_mespotine_encoder_push(&states->encoder, job->data + at, smaller(PIECE, job->len - at), &used,
                                               job->packed + end, job->cap - end, &len));
    CHECK_OK(rlekit_mespotine_encoder_finish(&states->encoder, job->packed + end, job->cap - end, &len));
    end += len;

    CHECK_OK(rlekit_mespotine_decoder_init(&states->decoder, sizeof states->decoder));
    for (at = 0; at < end; at += used, done += len) {
        CHECK_OK(rlekit_mespotine_decoder_push(&states->decoder, job->packed + at, smaller(PIECE, end - at), &used,
                                               job->back + done, job->len - done, &len));
        CHECK(used > 0);
    }
    CHECK_OK(rlekit_mespotine_decoder_finish(&states->decoder));
    check_back(job, done);
}

static void filtered_row_by_row(struct job *job)
{
    size_t at, packed_len, used, row_len = job->row_len;

    for (at = 0; at < job->len; at += row_len) {
        CHECK_OK(rlekit_mespotine_filtered_encode_row(job->data + at, row_len, job->packed, job->cap, &packed_len,
                                                      job->kind.channels, at ? job->data + at - row_len : NULL));
        CHECK_OK(rlekit_mespotine_filtered_decode_row(job->packed, packed_len, &used, job->back + at, row_len,
                                                      job->kind.channels, at ? job->back + at - row_len : NULL));
        CHECK(used == packed_len);
    }
    check_back(job, at);
}

static void split_and_join(struct job *job)
{
    int is_mod1 = job->kind.codec == RLEKIT_CODEC_MOD1;
    uint8_t *symbols = job->packed, *codes = job->packed + job->len;
    size_t symbols_len, codes_len, len;

    CHECK_OK((is_mod1 ? rlekit_mod1_split : rlekit_mod2_split)(job->data, job->len, symbols, job->len, &symbols_len,
                                                               codes, job->len, &codes_len));
    CHECK_OK((is_mod1 ? rlekit_mod1_join : rlekit_mod2_join)(symbols, symbols_len, codes, codes_len, job->back,
                                                             job->len, &len));
    check_back(job, len);
}

static void transform_in_pieces(struct job *job)
{
    rlekit_rlt_state *state = &job->states->transform;
    size_t at, len;

    CHECK_OK(rlekit_rlt_init(state, sizeof *state, 7));
    for (at = 0; at < job->len; at += len)
        CHECK_OK(rlekit_rlt_encode(job->data + at, smaller(PIECE, job->len - at), job->packed + at, PIECE, &len, state));
    CHECK_OK(rlekit_rlt_init(state, sizeof *state, 7));
    CHECK_OK(rlekit_rlt_decode(job->packed, at, job->back, job->len, &len, state));
    check_back(job, len);
}

#endif
