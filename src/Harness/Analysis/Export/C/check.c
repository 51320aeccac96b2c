//@ check
/*
 * Written by emghil export. Checks the model, as your compiler builds it, against what emghil computed:
 *
 *     cc -std=c99 -O2 ../emg_model.c check.c -lm -o check && ./check
 *
 * `./check - < recording.csv` prints start_s,label as emghil classify does. The file has a header, and then a time and
 * the model's channels in each row, in the model's unit and with no gaps.
 */
#include "../emg_model.h"
#include "vectors.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static emg_model model;

static int check_window(int window, int label)
{
    int mistakes = 0;
    if (window_labels[window] != TOO_CLOSE_TO_CALL && label != window_labels[window]) {
        printf("window %d: decision %d, expected %d\n", window, label, window_labels[window]);
        mistakes++;
    }
    for (int i = 0; label >= 0 && i < EMG_MODEL_FEATURES; i++) {
        const int at = window * EMG_MODEL_FEATURES + i;
        if (!(fabsf(model.features[i] - window_features[at]) <= window_tolerances[at])) {
            printf("window %d: feature %d is %g, expected %g\n", window, i, (double)model.features[i], (double)window_features[at]);
            mistakes++;
        }
    }
    return mistakes;
}

/* The first channel has an electrode off in the last frame. */
static int check_stream(void)
{
    int mistakes = 0;
    int windows = 0;
    emg_model_init(&model);
    for (long sample = 0; sample < FRAMES; sample++) {
        float frame[EMG_MODEL_CHANNELS];
        const bool off[EMG_MODEL_CHANNELS] = {sample == FRAMES - 1};
        for (int channel = 0; channel < EMG_MODEL_CHANNELS; channel++) {
            frame[channel] = FRAME_SCALE * frames[sample * EMG_MODEL_CHANNELS + channel];
        }
        const int label = emg_model_push(&model, frame, off);
        if (label != EMG_MODEL_NO_WINDOW && windows++ < WINDOWS) {
            mistakes += check_window(windows - 1, label);
        }
    }
    if (windows != WINDOWS) {
        printf("%d windows, expected %d\n", windows, WINDOWS);
        mistakes++;
    }
    return mistakes;
}

static int check_classifier(void)
{
    int mistakes = 0;
    for (int row = 0; row < ROWS; row++) {
        const int label = emg_model_classify(&model, row_features + row * EMG_MODEL_FEATURES);
        if (label != row_labels[row]) {
            printf("row %d: label %d, expected %d\n", row, label, row_labels[row]);
            mistakes++;
        }
    }
    return mistakes;
}

static int classify_input(void)
{
    double seconds;
    long start = 0;
    for (int letter = 0; letter != '\n' && letter != EOF;) {
        letter = getchar();
    }
    emg_model_init(&model);
    puts("start_s,label");
    while (scanf("%lf", &seconds) == 1) {
        float frame[EMG_MODEL_CHANNELS];
        for (int channel = 0; channel < EMG_MODEL_CHANNELS; channel++) {
            if (scanf(" ,%f", &frame[channel]) != 1) {
                fprintf(stderr, "the row at %g s has fewer than %d channels\n", seconds, EMG_MODEL_CHANNELS);
                return 2;
            }
        }
        const int label = emg_model_push(&model, frame, NULL);
        if (label != EMG_MODEL_NO_WINDOW) {
            printf("%.10g,%s\n", (double)start / (double)EMG_MODEL_RATE_HZ, label < 0 ? "" : emg_model_labels[label]);
            start += EMG_MODEL_STEP;
        }
    }
    if (!feof(stdin)) {
        fprintf(stderr, "a row is not a time and %d numbers\n", EMG_MODEL_CHANNELS);
        return 2;
    }
    return 0;
}

int main(int count, char **arguments)
{
    if (count > 1 && strcmp(arguments[1], "-") == 0) {
        return classify_input();
    }

    const int mistakes = check_stream() + check_classifier();
    printf("%d windows and %d rows checked in %lu bytes of RAM: %d mistakes\n", WINDOWS, ROWS, (unsigned long)sizeof model, mistakes);
    return mistakes > 0;
}
