/* Jobs for the row, guessing and salvage calls of fax. A fax coding has the same number as its codec. */
#ifndef JOB_FAX_H
#define JOB_FAX_H

#include "job.h"

static rlekit_fax_options fax_options(const struct job *job, uint32_t flags)
{
    return (rlekit_fax_options){.size = sizeof(rlekit_fax_options), .coding = job->kind.codec, .flags = flags};
}

/* Encodes `rows` rows in each call, and returns the length of the stream. */
static size_t fax_encode(struct job *job, size_t rows)
{
    rlekit_fax_options options = fax_options(job, rows > 1 ? RLEKIT_FAX_MANY_ROWS : 0);
    size_t band = rows * job->row_len, end = 0, len;

    CHECK_OK(rlekit_fax_encoder_init(job->work, job->work_len, &job->image, &options));
    for (size_t at = 0; at < job->len; at += band, end += len)
        CHECK_OK(rlekit_fax_encoder_push(job->work, job->work_len, job->data + at, smaller(band, job->len - at),
                                         job->packed + end, job->cap - end, &len));
    CHECK_OK(rlekit_fax_encoder_finish(job->work, job->work_len, job->packed + end, job->cap - end, &len));
    return end + len;
}

/* Gives the stream to a row decoder, in pieces. Returns the bytes of the rows that came. */
static size_t fax_push(struct job *job, size_t end, uint32_t flags, rlekit_report *report)
{
    rlekit_fax_options options = fax_options(job, flags);
    size_t at = 0, done = 0, used;
    uint32_t step;

    CHECK_OK(rlekit_fax_decoder_init(job->work, job->work_len, &job->image, &options));
    do {
        size_t piece = smaller(PIECE, end - at);
        CHECK_OK(rlekit_fax_decoder_push(job->work, job->work_len, job->packed + at, piece, &used, at + piece == end,
                                         job->back + done, job->len - done, &step, report));
        at += used;
        if (step == RLEKIT_FAX_STEP_ROW)
            done = flags & RLEKIT_FAX_MANY_ROWS ? report->rows * job->row_len : done + job->row_len;
    } while (step != RLEKIT_FAX_STEP_END && done < job->len);
    return done;
}

static void fax_row_by_row(struct job *job)
{
    check_back(job, fax_push(job, fax_encode(job, 1), RLEKIT_STRICT, NULL));
}

static void fax_many_rows(struct job *job)
{
    rlekit_report report = {.size = sizeof report};

    check_back(job, fax_push(job, fax_encode(job, 16), RLEKIT_FAX_MANY_ROWS, &report));
}

static void fax_guessed(struct job *job)
{
    rlekit_fax_options options = {.size = sizeof options};
    rlekit_fax_findings findings = {.size = sizeof findings};
    size_t end = fax_encode(job, 1), rows;

    CHECK_OK(rlekit_fax_guess(job->packed, smaller(end, 4 * PIECE), &options, &findings, job->work, job->work_len));
    CHECK(options.coding == job->kind.codec);
    CHECK(findings.is_least_width ? findings.width <= job->image.width : findings.width == job->image.width);
    CHECK_OK(rlekit_fax_count_rows(job->packed, end, &rows, &job->image, &options, job->work, job->work_len));
    CHECK(rows == job->image.height);
}

/* Encodes the page, and puts bits that are no code into the middle of the stream. Returns the stream's length. */
static size_t fax_damaged(struct job *job)
{
    size_t end = fax_encode(job, 1);

    memcpy(job->packed + end / 2, "\x80\x40\x20\x10\x80\x40\x20\x10", 8);
    return end;
}

static void fax_salvaged(struct job *job)
{
    rlekit_fax_options options = fax_options(job, RLEKIT_SALVAGE);
    rlekit_report report = {.size = sizeof report};
    size_t len;

    CHECK_OK(rlekit_fax_decode(job->packed, fax_damaged(job), job->back, job->len, &len, &job->image, &options,
                               job->work, job->work_len, &report));
    check_salvaged(job, &report);
}

static void fax_salvaged_by_rows(struct job *job)
{
    rlekit_report report = {.size = sizeof report};

    CHECK(fax_push(job, fax_damaged(job), RLEKIT_SALVAGE | RLEKIT_FAX_REPEAT_ABOVE, &report) > job->len / 4);
    check_salvaged(job, &report);
}

#endif
