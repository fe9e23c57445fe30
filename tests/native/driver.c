/* Runs one program with no Python. It reads the steps and RGB pixels from standard input, and
   writes the pixels to standard output. Counts and settings are doubles. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lutbake.h"

static void *take(size_t count, size_t size) {
    void *data = calloc(count + 1, size);
    if (fread(data, size, count, stdin) != count) exit(2);
    return data;
}

static size_t take_count(void) { return (size_t)*(double *)take(1, sizeof(double)); }

int main(void) {
    const lutbake_variant *variant = lutbake_variant_at(0);
    fputs(variant->name, stderr);
    size_t step_count = take_count();
    lutbake_step *steps = calloc(step_count, sizeof *steps);
    for (size_t step = 0; step < step_count; step++) {
        const char *name = take(take_count(), 1);
        size_t setting_count = take_count();
        const double *settings = take(setting_count, sizeof(double));
        int index = 0;
        while (strcmp(lutbake_kernel_info_at(index)->name, name)) index++;
        const lutbake_kernel_info *info = lutbake_kernel_info_at(index);
        float *parameters = calloc(setting_count + info->parameter_count + LUTBAKE_PARAMETER_PADDING, sizeof(float));
        if (info->set_up) info->set_up(settings, parameters);
        else for (size_t i = 0; i < setting_count; i++) parameters[i] = (float)settings[i];
        steps[step] = (lutbake_step){variant->kernels[index], parameters};
    }
    size_t pixels = take_count();
    lutbake_image image = {take(pixels, 12), 0, 12, 4, 3};
    variant->run(&(lutbake_job){.steps = steps, .step_count = step_count, .width = pixels, .height = 1, .source = image, .result = image});
    return fwrite(image.data, 12, pixels, stdout) != pixels;
}
