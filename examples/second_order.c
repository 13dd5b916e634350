/* A program on the protocol of `extremal validate`: the textbook formulas for b / (a0 s^2 + a1 s + a2).
 *
 *   cc -o second_order examples/second_order.c -lm
 *   extremal validate --command ./second_order --task step --rtol 1e-9
 *
 * A request has `id` before its numbers and `exact` last, so a search for a key is parser enough.
 */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The length of the JSON string that starts at `text`, with its quotes. */
static int string_length(const char *text) {
    int length = 1;
    while (text[length] != '"') length += text[length] == '\\' ? 2 : 1;
    return length + 1;
}

/* Reads the list after `key`. Returns its length, or 0 if it is absent or longer than `room`. */
static int read_list(const char *line, const char *key, double *values, int room) {
    char *at = strstr(line, key);
    if (!at) return 0;
    at = strchr(at, '[');
    for (int count = 0; count < room; count++) {
        values[count] = strtod(at + 1, &at);
        if (*at == ']') return count + 1;
    }
    return 0;
}

static void answer(const char *request) {
    double b[1], a[3];
    if (!strstr(request, "\"task\": \"step\"") || read_list(request, "\"num\":", b, 1) != 1 ||
        read_list(request, "\"den\":", a, 3) != 3) {
        printf("\"unsupported\": \"only second-order step responses with no zero\"");
        return;
    }
    double decay = a[1] / (2 * a[0]), square = a[2] / a[0] - decay * decay, final = b[0] / a[2];
    if (decay <= 0 || square <= 0 || final == 0) {
        printf("\"unsupported\": \"only damped oscillations\"");
        return;
    }
    double time = acos(-1) / sqrt(square), excess = exp(-decay * time);
    printf("\"PeakTime\": %.17g, \"Overshoot\": %.17g, \"Peak\": %.17g, \"SteadyStateValue\": %.17g",
           time, 100 * excess, fabs(final) * (1 + excess), final);
}

int main(void) {
    char *line = NULL;
    size_t size = 0;
    while (getline(&line, &size, stdin) > 0) {
        const char *id = strchr(strstr(line, "\"id\":") + strlen("\"id\":"), '"');
        printf("{\"id\": %.*s, ", string_length(id), id);
        answer(id + string_length(id));
        puts("}");
        fflush(stdout); /* or the reply waits in a buffer, and the case times out */
    }
    free(line);
    return 0;
}
