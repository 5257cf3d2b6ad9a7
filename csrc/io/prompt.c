#include "io/prompt.h"

#include <dlfcn.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/arena.h"
#include "io/terminal.h"

enum { LONGEST_HISTORY = 2000 };

typedef char *(*Generator)(const char *, int);

/* Readline's own names, less their prefixes. */
static struct {
    void (*install)(const char *, void (*)(char *));
    void (*read_char)(void), (*remove)(void), (*redisplay)(void);
    int (*clear_visible_line)(void), (*on_new_line)(void), (*set_prompt)(const char *);
    void (*replace_line)(const char *, int);
    int (*variable_bind)(const char *, const char *);
    char **(*completion_matches)(const char *, Generator);
    void (*add_history)(const char *), (*stifle_history)(int);
    int (*read_history)(const char *), (*write_history)(const char *);
    char **line_buffer;
    const char **word_breaks, **name;
    int *catch_signals, *completion_over, *append_character;
    char **(**attempted_completion)(const char *, int, int);
} rl;

static const FmPromptEvents *listening;
static FILE *output; /* Readline keeps the `stdout` that it first saw */
static char *history_file;
static int word_start;
static bool is_open, is_reading;

static bool load(void)
{
    const struct {
        const char *name;
        void *place;
    } symbols[] = {
        {"rl_callback_handler_install", &rl.install},
        {"rl_callback_read_char", &rl.read_char},
        {"rl_callback_handler_remove", &rl.remove},
        {"rl_redisplay", &rl.redisplay},
        {"rl_clear_visible_line", &rl.clear_visible_line},
        {"rl_on_new_line", &rl.on_new_line},
        {"rl_set_prompt", &rl.set_prompt},
        {"rl_replace_line", &rl.replace_line},
        {"rl_variable_bind", &rl.variable_bind},
        {"rl_completion_matches", &rl.completion_matches},
        {"add_history", &rl.add_history},
        {"stifle_history", &rl.stifle_history},
        {"read_history", &rl.read_history},
        {"write_history", &rl.write_history},
        {"rl_line_buffer", &rl.line_buffer},
        {"rl_completer_word_break_characters", &rl.word_breaks},
        {"rl_readline_name", &rl.name},
        {"rl_catch_signals", &rl.catch_signals},
        {"rl_attempted_completion_over", &rl.completion_over},
        {"rl_completion_append_character", &rl.append_character},
        {"rl_attempted_completion_function", &rl.attempted_completion},
    };
    if (!dlopen("libreadline.so.8", RTLD_NOW | RTLD_GLOBAL))
        return false;
    for (int i = 0; i < FM_COUNT(symbols); i++) {
        /* From the whole process: the interpreter may hold its own copies of Readline's variables.
         */
        void *found = dlsym(RTLD_DEFAULT, symbols[i].name);
        if (!found)
            return false;
        memcpy(symbols[i].place, &found, sizeof found);
    }
    return true;
}

static void on_line(char *line)
{
    listening->entered(listening->user, line);
    free(line);
}

static char *next_completion(const char *word, int index)
{
    const char *found =
        listening->complete(listening->user, *rl.line_buffer, word_start, word, index);
    return found ? strdup(found) : NULL;
}

static char **on_completion(const char *word, int start, int end)
{
    (void)end;
    word_start = start;
    *rl.completion_over = 1; /* no file names */
    *rl.append_character = 0;
    return rl.completion_matches(word, next_completion);
}

bool fm_prompt_open(const char *prompt, const char *history)
{
    if (is_open || !load())
        return false;
    *rl.name = "fermata";
    *rl.catch_signals = 0;
    *rl.word_breaks = " \t\n\"'()[]{},;=+-*/^<>|#.:~%";
    *rl.attempted_completion = on_completion;
    rl.stifle_history(LONGEST_HISTORY);
    history_file = history ? strdup(history) : NULL;
    if (history_file)
        rl.read_history(history_file);
    output = stdout;
    fm_terminal_lend(true);
    rl.install(prompt, on_line);
    /* Both would wait for a key. */
    rl.variable_bind("page-completions", "off");
    rl.variable_bind("completion-query-items", "100000");
    return is_open = true;
}

void fm_prompt_close(void)
{
    if (!is_open)
        return;
    rl.clear_visible_line();
    rl.remove();
    fm_terminal_lend(false);
    fflush(output);
    fflush(stdout);
    if (history_file)
        rl.write_history(history_file);
    free(history_file);
    is_open = false;
}

void fm_prompt_poll(const FmPromptEvents *events, double seconds)
{
    listening = events;
    struct pollfd input = {STDIN_FILENO, POLLIN, 0};
    for (int count = 0;
         is_open && count < 256 && poll(&input, 1, count ? 0 : (int)(1000 * seconds)) > 0;
         count++) {
        if (input.revents & (POLLHUP | POLLERR | POLLNVAL)) {
            events->entered(events->user, NULL);
            return;
        }
        is_reading = true;
        rl.read_char();
        is_reading = false;
    }
}

void fm_prompt_set(const char *prompt)
{
    if (is_open)
        rl.set_prompt(prompt);
}

void fm_prompt_remember(const char *line)
{
    if (is_open)
        rl.add_history(line);
}

void fm_prompt_say(const char *text)
{
    bool redraws = is_open && !is_reading;
    if (redraws)
        rl.clear_visible_line();
    printf("%s\n", text);
    if (redraws) {
        rl.on_new_line();
        rl.redisplay();
    }
    fflush(stdout);
}

bool fm_prompt_clear(void)
{
    if (!is_open)
        return false;
    bool had_text = **rl.line_buffer;
    rl.replace_line("", 1);
    rl.clear_visible_line();
    rl.on_new_line();
    rl.redisplay();
    return had_text;
}
