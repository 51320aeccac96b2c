//@ scale
static const float *scale(emg_model *model, const float *features)
{
    for (int i = 0; i < INPUTS; i++) {
        model->inputs[i] = (features[columns[i]] - offsets[i]) * factors[i];
    }
    return model->inputs;
}

//@ best_label
/* A tie goes to the lower class. */
static int best_label(const float *scores)
{
    int best = 0;
    for (int i = 1; i < CLASSES; i++) {
        best = scores[i] > scores[best] ? i : best;
    }
    return label_of_class[best];
}

//@ linear
/* Linear discriminant analysis. */
int emg_model_classify(emg_model *model, const float *features)
{
    const float *inputs = scale(model, features);
    size_t at = 0;
    for (int c = 0; c < CLASSES; c++) {
        float score = biases[c];
        for (int i = 0; i < INPUTS; i++) {
            score += weights[at++] * inputs[i];
        }
        model->scores[c] = score;
    }
    return best_label(model->scores);
}

//@ quadratic
/* Quadratic discriminant analysis: the distance from each class's mean, whitened by its covariance's Cholesky factor. */
int emg_model_classify(emg_model *model, const float *features)
{
    const float *inputs = scale(model, features);
    float *whitened = model->work;
    size_t at = 0;
    for (size_t c = 0; c < CLASSES; c++) {
        float squared_distance = 0;
        for (size_t i = 0; i < INPUTS; i++) {
            float rest = inputs[i] - means[c * INPUTS + i];
            for (size_t j = 0; j < i; j++) {
                rest -= cholesky[at++] * whitened[j];
            }
            whitened[i] = rest / cholesky[at++];
            squared_distance += whitened[i] * whitened[i];
        }
        model->scores[c] = biases[c] - squared_distance / 2;
    }
    return best_label(model->scores);
}

//@ support_vectors
/* A support vector machine with a Gaussian kernel for each pair of classes. The class that wins most pairs is chosen. */
int emg_model_classify(emg_model *model, const float *features)
{
    const float *inputs = scale(model, features);
    float *support = model->work; /* of each class against each other */
    memset(model->work, 0, sizeof model->work);
    for (size_t point = 0; point < POINTS; point++) {
        float squared_distance = 0;
        for (size_t i = 0; i < INPUTS; i++) {
            const float difference = inputs[i] - points[point * INPUTS + i];
            squared_distance += difference * difference;
        }
        const float kernel = expf(-GAMMA * squared_distance);
        for (size_t other = 0; other < CLASSES; other++) {
            support[(size_t)class_of_point[point] * CLASSES + other] += kernel * weights[point * CLASSES + other];
        }
    }

    memset(model->scores, 0, sizeof model->scores);
    for (int low = 0, pair = 0; low < CLASSES; low++) {
        for (int high = low + 1; high < CLASSES; high++) {
            const float margin = support[low * CLASSES + high] - support[high * CLASSES + low];
            model->scores[margin > thresholds[pair++] ? low : high] += 1;
        }
    }
    return best_label(model->scores);
}

//@ trees
/* Each tree adds its leaf's value to the score of a class. The scaling is folded into the nodes' thresholds. */
int emg_model_classify(emg_model *model, const float *features)
{
    memset(model->scores, 0, sizeof model->scores);
    for (size_t tree = 0; tree < TREES; tree++) {
        size_t node = (size_t)roots[tree];
        while (node_features[node] >= 0) {
            node = (size_t)node_targets[node] + (features[node_features[node]] > node_values[node]);
        }
        model->scores[node_targets[node]] += node_values[node];
    }
    return best_label(model->scores);
}

//@ network
/* A perceptron with one hidden layer of rectified units. */
int emg_model_classify(emg_model *model, const float *features)
{
    const float *inputs = scale(model, features);
    float *units = model->work;
    for (size_t unit = 0; unit < UNITS; unit++) {
        float sum = hidden[(size_t)INPUTS * UNITS + unit];
        for (size_t i = 0; i < INPUTS; i++) {
            sum += hidden[i * UNITS + unit] * inputs[i];
        }
        units[unit] = sum > 0 ? sum : 0;
    }

    size_t at = 0;
    for (int c = 0; c < CLASSES; c++) {
        float score = 0;
        for (int unit = 0; unit < UNITS; unit++) {
            score += output[at++] * units[unit];
        }
        model->scores[c] = score + output[at++];
    }
    return best_label(model->scores);
}
