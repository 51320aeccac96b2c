//@ header_start
/*
 * Written by emghil export: a model's whole pipeline, from samples to decisions, in C99 with no heap.
 *
 *     static emg_model model;
 *     emg_model_init(&model);
 *     ...
 *     int label = emg_model_push(&model, frame, NULL);   for each frame
 *     if (label >= 0 && emg_model_is_settled(&model)) { act on it }
 */
#ifndef EMG_MODEL_H
#define EMG_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

//@ header_end
enum {
    EMG_MODEL_NO_DECISION = -1, /* a window ended, and it is invalid or idle */
    EMG_MODEL_NO_WINDOW = -2    /* no window ended with this frame */
};

/* Names, in UTF-8. The unit is that of a frame's values: uV, or the counts of the training recordings. */
extern const char *const emg_model_labels[EMG_MODEL_LABELS];
extern const char *const emg_model_channels[EMG_MODEL_CHANNELS];
extern const char emg_model_unit[];

/* Starts a stream. */
void emg_model_init(emg_model *model);

/*
 * Takes one unfiltered sample of each channel. `off` is NULL, or says for each channel whether an electrode is off or
 * its code is at a rail. Returns the index of a label, or one of the two values above. The call that ends a window does
 * all of that window's work, so queue the frames that arrive meanwhile.
 */
int emg_model_push(emg_model *model, const float *frame, const bool *off);

/* Says that frames were lost. Returns how many windows ended among them, each with no decision. */
uint32_t emg_model_skip(emg_model *model, uint32_t frames);

/* False while a window can still hold the filters' response to the electrodes' offset. Do not act on its decision. */
bool emg_model_is_settled(const emg_model *model);

/* The label for EMG_MODEL_FEATURES unscaled features, with no vote. emg_model_push calls it. */
int emg_model_classify(emg_model *model, const float *features);

#ifdef __cplusplus
}
#endif

#endif
