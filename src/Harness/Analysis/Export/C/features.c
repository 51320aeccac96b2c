//@ ratio
/* 0 where there is nothing to divide by. */
static float ratio(float above, float below)
{
    return below != 0 ? above / below : 0;
}

//@ sum_of_sizes
static float sum_of_sizes(const float *x)
{
    float sum = 0;
    for (int i = 0; i < N; i++) {
        sum += fabsf(x[i]);
    }
    return sum;
}

//@ weighted_sum
/* The middle half counts in full. The ends count half, or along a ramp. */
static float weighted_sum(const float *x, bool is_ramped)
{
    float sum = 0;
    for (int i = 1; i <= N; i++) {
        float weight = 1;
        if (4 * i < N) {
            weight = is_ramped ? (float)(4 * i) / N : 0.5f;
        } else if (4 * i > 3 * N) {
            weight = is_ramped ? (float)(4 * (N - i)) / N : 0.5f;
        }
        sum += weight * fabsf(x[i - 1]);
    }
    return sum;
}

//@ mean_power
static float mean_power(const float *x, int exponent)
{
    float sum = 0;
    for (int i = 0; i < N; i++) {
        float product = x[i];
        for (int factor = 1; factor < exponent; factor++) {
            product *= x[i];
        }
        sum += product;
    }
    return sum / N;
}

//@ geometric_mean
static float geometric_mean(const float *x)
{
    float sum = 0;
    for (int i = 0; i < N; i++) {
        if (x[i] == 0) {
            return 0;
        }
        sum += logf(fabsf(x[i]));
    }
    return expf(sum / N);
}

//@ waveform_length
static float waveform_length(const float *x)
{
    float sum = 0;
    for (int i = 1; i < N; i++) {
        sum += fabsf(x[i] - x[i - 1]);
    }
    return sum;
}

//@ sum_of_squared_changes
static float sum_of_squared_changes(const float *x)
{
    float sum = 0;
    for (int i = 1; i < N; i++) {
        sum += (x[i] - x[i - 1]) * (x[i] - x[i - 1]);
    }
    return sum;
}

//@ zero_crossings
static float zero_crossings(const float *x, float threshold)
{
    int count = 0;
    for (int i = 1; i < N; i++) {
        count += x[i] * x[i - 1] < 0 && fabsf(x[i] - x[i - 1]) >= threshold;
    }
    return (float)count;
}

//@ large_samples
static float large_samples(const float *x, float threshold)
{
    int count = 0;
    for (int i = 0; i < N; i++) {
        count += fabsf(x[i]) >= threshold;
    }
    return (float)count;
}

//@ large_changes
static float large_changes(const float *x, float threshold)
{
    int count = 0;
    for (int i = 1; i < N; i++) {
        count += fabsf(x[i] - x[i - 1]) >= threshold;
    }
    return (float)count;
}

//@ slope_sign_changes
static float slope_sign_changes(const float *x, float threshold)
{
    int count = 0;
    for (int i = 1; i < N - 1; i++) {
        const float product = (x[i] - x[i - 1]) * (x[i] - x[i + 1]);
        count += product > 0 && product >= threshold * threshold;
    }
    return (float)count;
}

//@ histogram
/* Five equal bins from the least sample to the greatest. All are empty on a flat window. */
static void histogram(const float *x, int *counts)
{
    float least = x[0];
    float greatest = x[0];
    for (int i = 1; i < N; i++) {
        least = x[i] < least ? x[i] : least;
        greatest = x[i] > greatest ? x[i] : greatest;
    }

    const float width = (greatest - least) / 5;
    for (int i = 0; i < N && least < greatest; i++) {
        int bin = 0;
        while (bin < 4 && x[i] >= least + (float)(bin + 1) * width) {
            bin++;
        }
        counts[bin]++;
    }
}

//@ autoregression
/* Yule-Walker on the biased autocorrelation, by the Levinson-Durbin recursion. */
static void autoregression(const float *x, float *a)
{
    float r[AR_ORDER + 1];
    for (int lag = 0; lag <= AR_ORDER; lag++) {
        r[lag] = 0;
        for (int i = lag; i < N; i++) {
            r[lag] += x[i] * x[i - lag];
        }
    }

    float previous[AR_ORDER];
    float error = r[0];
    for (int k = 0; k < AR_ORDER; k++) {
        float unexplained = r[k + 1];
        for (int j = 0; j < k; j++) {
            unexplained -= a[j] * r[k - j];
            previous[j] = a[j];
        }
        a[k] = ratio(unexplained, error);
        for (int j = 0; j < k; j++) {
            a[j] -= a[k] * previous[k - 1 - j];
        }
        error *= 1 - a[k] * a[k];
    }
}

//@ spectrum
typedef struct {
    const float *power; /* the one-sided periodogram: bins 0 to PADDED / 2 */
    float moments[4];   /* the sums of power times frequency^0 to frequency^3 */
    int peak_bin;
} spectrum;

/* The discrete Fourier transform of PADDED real samples, in place, by radix 2. */
static void transform(float *real, float *imaginary)
{
    memset(imaginary, 0, PADDED * sizeof(float));
    for (int i = 1, reversed = 0; i < PADDED; i++) {
        int bit = PADDED / 2;
        for (; reversed & bit; bit /= 2) {
            reversed ^= bit;
        }
        reversed |= bit;
        if (i < reversed) {
            const float swapped = real[i];
            real[i] = real[reversed];
            real[reversed] = swapped;
        }
    }

    for (int half = 1; half < PADDED; half *= 2) {
        for (int k = 0; k < half; k++) {
            const int turn = k * (PADDED / 2 / half);
            const float cosine = cosines[turn];
            const float sine = cosines[turn < PADDED / 4 ? PADDED / 4 - turn : turn - PADDED / 4];
            for (int low = k, high = k + half; high < PADDED; low += 2 * half, high += 2 * half) {
                const float turned_real = real[high] * cosine + imaginary[high] * sine;
                const float turned_imaginary = imaginary[high] * cosine - real[high] * sine;
                real[high] = real[low] - turned_real;
                imaginary[high] = imaginary[low] - turned_imaginary;
                real[low] += turned_real;
                imaginary[low] += turned_imaginary;
            }
        }
    }
}

/* Leaves the window as it is: the power ends up in the imaginary parts. */
static spectrum spectrum_of(emg_model *model, const float *x)
{
    float *power = model->imaginary;
    memset(model->real, 0, sizeof model->real);
    memcpy(model->real, x, N * sizeof(float));
    transform(model->real, model->imaginary);

    spectrum found = {power, {0, 0, 0, 0}, 0};
    for (int bin = 0; bin <= PADDED / 2; bin++) {
        const float sides = bin == 0 || bin == PADDED / 2 ? 1.0f : 2.0f;
        power[bin] = (model->real[bin] * model->real[bin] + power[bin] * power[bin]) * sides / N / PADDED;
        float term = power[bin];
        for (int order = 0; order < 4; order++) {
            found.moments[order] += term;
            term *= (float)bin * BIN_HZ;
        }
        found.peak_bin = power[bin] > power[found.peak_bin] ? bin : found.peak_bin;
    }
    return found;
}

//@ median_hz
static float median_hz(const spectrum *of)
{
    int bin = 0;
    float sum = of->power[0];
    while (sum < of->moments[0] / 2 && bin < PADDED / 2) {
        sum += of->power[++bin];
    }
    return (float)bin * BIN_HZ;
}

//@ power_in
/* From bin `first` up to, and without, bin `end`. */
static float power_in(const spectrum *of, int first, int end)
{
    float sum = 0;
    for (int bin = first > 0 ? first : 0; bin < end && bin <= PADDED / 2; bin++) {
        sum += of->power[bin];
    }
    return sum;
}
