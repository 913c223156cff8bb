/* A job is one round trip with buffers of its own. jobs.h lists the kinds. */
#ifndef JOB_H
#define JOB_H

#include "check.h"

/* The most bytes of input that a streaming call is given at once. */
#define PIECE 1000

struct job;

struct kind {
    const char *name;
    void (*run)(struct job *job);
    uint32_t codec, channels;
};

struct states {
    rlekit_mespotine_survey survey;
    rlekit_mespotine_encoder encoder;
    rlekit_mespotine_decoder decoder;
    rlekit_row_decoder row_decoder;
    rlekit_frame_writer frame_writer;
    rlekit_frame_reader frame_reader;
    rlekit_rlt_state transform;
};

/* Everything comes fresh from malloc. So valgrind sees any use of what was not written, and the stack that a job
 * takes is nearly all the library's. */
struct job {
    struct kind kind;
    rlekit_image image;
    uint8_t *data, *packed, *back, *work;
    size_t len, row_len, cap, work_len, *row_ends;
    struct states *states;
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static void job_init(struct job *job, struct kind kind, size_t rows, uint32_t seed)
{
    const size_t width = 251;
    int is_fax = kind.codec >= RLEKIT_CODEC_MH && kind.codec <= RLEKIT_CODEC_G4;
    rlekit_frame_options options = {.size = sizeof options, .codec = kind.codec};

    job->kind = kind;
    job->image = (rlekit_image){
        .size = sizeof job->image, .width = width * (is_fax ? 8 : 1), .height = rows, .channels = kind.channels};
    job->row_len = width * kind.channels;
    job->len = job->row_len * rows;
    job->cap = 8 * job->len;
    CHECK((job->work_len = rlekit_frame_work_size(job->len, &job->image, &options)) > 0);
    if (is_fax)
        job->work_len = RLEKIT_FAX_GUESS_WORK_SIZE;
    CHECK((job->data = malloc(job->len)) && (job->back = malloc(job->len)) && (job->packed = malloc(job->cap)));
    CHECK((job->work = malloc(job->work_len)) && (job->states = malloc(sizeof *job->states)));
    CHECK((job->row_ends = malloc(rows * sizeof *job->row_ends)));
    fill_runs(job->data, job->len, seed);
    for (size_t i = 0; i < job->len; i++)
        job->data[i] = job->data[i] > 100 ? 0 : job->data[i] & 15;
}

/* A thread's function. */
static void *job_run(void *job)
{
    ((struct job *)job)->kind.run(job);
    return NULL;
}

static void job_free(struct job *job)
{
    free(job->data);
    free(job->packed);
    free(job->back);
    free(job->work);
    free(job->row_ends);
    free(job->states);
}

/* The `len` bytes that were decoded are the job's data. */
static void check_back(const struct job *job, size_t len)
{
    CHECK(len == job->len && memcmp(job->data, job->back, len) == 0);
}

/* After damage to the middle of the stream: the loss is reported, and the first quarter of the data is right. */
static void check_salvaged(const struct job *job, const rlekit_report *report)
{
    CHECK(report->repairs != 0 && report->damage_offset != SIZE_MAX);
    CHECK(memcmp(job->data, job->back, job->len / 4) == 0);
}

#endif
