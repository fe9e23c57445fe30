/* Keeps an instance's recent programs, so that tiles and frames share their tables. */
#include <string.h>

#include "plugin.h"

void release_program(program *released) {
    if (released && atomic_fetch_sub(&released->users, 1) == 1) env.memory->memoryFree(released);
}

/* Puts a program first, and returns the one that was at `place`. */
static program *promote(instance *self, program *promoted, int place) {
    program *displaced = self->cache[place];
    memmove(self->cache + 1, self->cache, place * sizeof *self->cache);
    self->cache[0] = promoted;
    atomic_fetch_add(&promoted->users, 1);
    return displaced;
}

static program *find(instance *self, const choices *chosen) {
    for (int i = 0; i < CACHED_PROGRAMS && self->cache[i]; i++)
        if (!memcmp(self->cache[i]->values, chosen->values, self->node->colour_controls * sizeof(double)))
            return promote(self, self->cache[i], i);
    return NULL;
}

OfxStatus acquire_program(instance *self, const choices *chosen, program **acquired) {
    take_lock(&self->cache_lock);
    *acquired = find(self, chosen);
    drop_lock(&self->cache_lock);
    if (*acquired) return kOfxStatOK;

    /* Built outside the lock, so that other frames need not wait. Two threads may build the same. */
    program *built, *unwanted;
    TRY(build_program(self->node, chosen, &built));
    take_lock(&self->cache_lock);
    if ((*acquired = find(self, chosen))) unwanted = built;
    else unwanted = promote(self, *acquired = built, CACHED_PROGRAMS - 1);
    drop_lock(&self->cache_lock);
    release_program(unwanted);
    return kOfxStatOK;
}

void purge_programs(instance *self) {
    program *purged[CACHED_PROGRAMS];
    take_lock(&self->cache_lock);
    memcpy(purged, self->cache, sizeof purged);
    memset(self->cache, 0, sizeof purged);
    drop_lock(&self->cache_lock);
    for (int i = 0; i < CACHED_PROGRAMS; i++) release_program(purged[i]);
}
