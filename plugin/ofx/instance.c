/* An instance's life, its messages, and the host's questions about it. */
#include <string.h>

#include "plugin.h"

/* A host may render a frame in thousands of tiles, so a message that opens a dialog is sent once. */
OfxStatus complain(instance *self, OfxStatus status, const char *problem) {
    int is_repeated = atomic_exchange(&self->has_complained, 1);
    const char *label = self->node->label;
    int is_shown = env.lasting_messages &&
                   env.lasting_messages->setPersistentMessage(self->effect, kOfxMessageError, "", "%s: %s", label, problem) == kOfxStatOK;
    if (is_shown) self->shows_error = 1;
    else if (env.messages && !is_repeated) env.messages->message(self->effect, kOfxMessageError, "", "%s: %s", label, problem);
    return status;
}

void withdraw_complaint(instance *self) {
    self->has_complained = 0;
    if (atomic_exchange(&self->shows_error, 0)) env.lasting_messages->clearPersistentMessage(self->effect);
}

static void grey_out_unused_controls(instance *self) {
    for (int i = 0; i < self->node->controls.count; i++) {
        const control *c = &self->node->controls.items[i];
        int value;
        if (c->enabled_by != NONE && env.parameters->paramGetValue(self->controls[c->enabled_by].handle, &value) == kOfxStatOK)
            env.properties->propSetInt(self->controls[i].properties, kOfxParamPropEnabled, 0, value == c->enabled_at);
    }
}

static OfxStatus find_clip(OfxImageEffectHandle effect, const char *name, clip *found) {
    return env.effects->clipGetHandle(effect, name, &found->handle, &found->properties);
}

static OfxStatus find_handles(instance *self, OfxPropertySetHandle properties) {
    char *context;
    TRY(env.properties->propGetString(properties, kOfxImageEffectPropContext, 0, &context));
    TRY(find_clip(self->effect, kOfxImageEffectSimpleSourceClipName, &self->source));
    TRY(find_clip(self->effect, kOfxImageEffectOutputClipName, &self->output));
    if (!strcmp(context, kOfxImageEffectContextGeneral)) TRY(find_clip(self->effect, MASK_CLIP, &self->mask));
    OfxParamSetHandle set;
    TRY(env.effects->getParamSet(self->effect, &set));
    for (int i = 0; i < self->node->controls.count; i++)
        TRY(env.parameters->paramGetHandle(set, self->node->controls.items[i].name, &self->controls[i].handle, &self->controls[i].properties));
    return kOfxStatOK;
}

OfxStatus create_instance(const node *node, OfxImageEffectHandle effect) {
    instance made = {.node = node, .effect = effect, .cache_lock = UNLOCKED};
    OfxPropertySetHandle properties;
    void *memory = NULL;
    TRY(env.effects->getPropertySet(effect, &properties));
    TRY(find_handles(&made, properties));
    if (env.memory->memoryAlloc(effect, sizeof made, &memory) != kOfxStatOK || !memory)
        return complain(&made, kOfxStatErrMemory, "There is not enough memory for the node.");
    OfxStatus status = env.properties->propSetPointer(properties, kOfxPropInstanceData, 0, memcpy(memory, &made, sizeof made));
    if (status == kOfxStatOK) grey_out_unused_controls(memory);
    else env.memory->memoryFree(memory);
    return status;
}

OfxStatus destroy_instance(instance *self) {
    OfxPropertySetHandle properties;
    if (env.effects->getPropertySet(self->effect, &properties) == kOfxStatOK)
        env.properties->propSetPointer(properties, kOfxPropInstanceData, 0, NULL);
    purge_programs(self);
    env.memory->memoryFree(self);
    return kOfxStatOK;
}

OfxStatus instance_changed(instance *self) {
    withdraw_complaint(self);
    grey_out_unused_controls(self);
    return kOfxStatOK;
}

/* A matte in alpha needs an alpha channel, and does not premultiply the picture. */
OfxStatus get_clip_preferences(instance *self, OfxPropertySetHandle out) {
    int matte = NO_MATTE;
    if (self->node->roles.matte != NONE) TRY(env.parameters->paramGetValue(self->controls[self->node->roles.matte].handle, &matte));
    if (matte != MATTE_IN_ALPHA) return kOfxStatReplyDefault;
    /* Only the general context, which has the mask, may choose its output's components. */
    if (self->mask.handle) env.properties->propSetString(out, "OfxImageClipPropComponents_" kOfxImageEffectOutputClipName, 0, kOfxImageComponentRGBA);
    return env.properties->propSetString(out, kOfxImageEffectPropPreMultiplication, 0, kOfxImageUnPreMultiplied);
}

OfxStatus is_identity(instance *self, OfxPropertySetHandle in, OfxPropertySetHandle out) {
    double time;
    choices chosen;
    TRY(env.properties->propGetDouble(in, kOfxPropTime, 0, &time));
    /* A host may not render a node that shows an error. If the cause remains, rendering reports it. */
    if (self->shows_error) withdraw_complaint(self);
    if (read_choices(self, time, &chosen) != kOfxStatOK || !changes_nothing(self->node, &chosen)) return kOfxStatReplyDefault;
    env.properties->propSetDouble(out, kOfxPropTime, 0, time); /* The default, which few plugins rely on. */
    return env.properties->propSetString(out, kOfxPropName, 0, kOfxImageEffectSimpleSourceClipName);
}
