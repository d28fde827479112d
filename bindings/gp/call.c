#include "call.h"

#include <signal.h>
#include <stdlib.h>

struct Block {
    Block *next;
    uint64_t data[];
};

void *allocate(Call *call, size_t count, size_t size) {
    if (count > (SIZE_MAX - sizeof(Block)) / size) pari_err(e_MEM);
    Block *block = calloc(1, sizeof(Block) + count * size);
    if (!block) pari_err(e_MEM);
    block->next = call->blocks;
    call->blocks = block;
    return block->data;
}

static void release(Call *call) {
    if (call->results.data) qs_free_values(call->results);
    call->results.data = NULL;
    qs_free(call->factorization);
    call->factorization = NULL;
    qs_free(call->compressed);
    call->compressed = NULL;
    qs_free(call->sparse);
    call->sparse = NULL;
    qs_free(call->field);
    call->field = NULL;
    while (call->blocks) {
        Block *next = call->blocks->next;
        free(call->blocks);
        call->blocks = next;
    }
}

void check(Call *call, qs_status status) {
    if (status == QS_OK) return;
    if (status == QS_ERR_MEMORY) pari_err(e_MEM);
    if (status == QS_ERR_INCONSISTENT)
        pari_err_DOMAIN(call->name, "B", "is not in", strtoGENstr("the image of M"), call->rhs);
    if (status == QS_ERR_SINGULAR) pari_err_INV(call->name, call->matrix);
    call->interrupted = status == QS_ERR_CANCELLED;
    pari_err(e_MISC, "%s", qs_last_error());
}

void poll_signals(Call *call) {
    if (PARI_SIGINT_pending) check(call, qs_set_error(QS_ERR_CANCELLED, "interrupted"));
}

static int cancel_on_signal(void *user, const char *stage, double fraction) {
    (void)user;
    (void)stage;
    (void)fraction;
    return PARI_SIGINT_pending;
}

// The result of work, or the t_ERROR that it raised.
static GEN result_or_error(Call *call, GEN (*work)(Call *)) {
    GEN volatile outcome = NULL;
    pari_CATCH(CATCH_ALL) { outcome = pari_err_last(); }
    pari_TRY { outcome = work(call); }
    pari_ENDCATCH
    return outcome;
}

// The same with signals held back. GP handles one that came at the end, when nothing is left to release.
static GEN attempt(Call *call, GEN (*work)(Call *)) {
    GEN outcome;
    call->interrupted = 0;
    BLOCK_SIGINT_START
    qs_set_progress(cancel_on_signal, NULL);
    outcome = result_or_error(call, work);
    qs_set_progress(NULL, NULL);
    release(call);
    BLOCK_SIGINT_END
    return outcome;
}

// PARI keeps its binary interface only within a series, such as 2.15.
static void require_same_series(void) {
    if (paricfg_version_code >> PARI_VERSION_SHIFT != PARI_VERSION_CODE >> PARI_VERSION_SHIFT)
        pari_err(e_MISC, "qsmat was compiled for another version of PARI; run make install-gp again");
}

GEN run_call(Call *call, GEN (*work)(Call *)) {
    const pari_sp top = avma;
    require_same_series();
    GEN outcome = attempt(call, work);

    // After Ctrl-C, GP comes back here only if the user tells its break loop to go on. Where our caller holds
    // signals back too, the signal still waits, and another attempt would only be cancelled.
    while (call->interrupted && !PARI_SIGINT_pending) {
        set_avma(top);
        outcome = attempt(call, work);
    }
    if (typ(outcome) == t_ERROR) pari_err(0, outcome);
    return gerepilecopy(top, outcome);
}
