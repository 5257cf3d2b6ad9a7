/* Line editing through GNU Readline, which is loaded when it is first wanted. It never blocks, so
 * the music's tasks go on while one types. All [control]; there is one prompt in a process. */
#pragma once

#include <stdbool.h>

typedef struct {
    void (*entered)(void *user, const char *line); /* NULL at the end of input */
    /* The `index`th completion of `word`, or NULL; `line` holds what precedes it up to `start`. */
    const char *(*complete)(void *user, const char *line, int start, const char *word, int index);
    void *user;
} FmPromptEvents;

/* False if Readline is not installed. `history` is a file, or NULL. */
bool fm_prompt_open(const char *prompt, const char *history);
void fm_prompt_close(void);

/* Takes in what has been typed, waiting at most `seconds` for it. */
void fm_prompt_poll(const FmPromptEvents *events, double seconds);

void fm_prompt_set(const char *prompt);
void fm_prompt_remember(const char *line);

/* Prints a line above the one being typed. */
void fm_prompt_say(const char *text);

/* Empties the line being typed; false if it was empty. */
bool fm_prompt_clear(void);
