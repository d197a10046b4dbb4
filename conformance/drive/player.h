/* Plays one side of a line from a suite's scripts. It has no clock and no port: it is told the time
 * and what it hears, and says what to send. It borrows the Suite, and cannot fail. */
#pragma once

#include "conformance/drive/emission.h"
#include "conformance/drive/playbook.h"
#include "conformance/engine/state/tracker.h"

typedef struct Player Player;

typedef enum { PLAYER_BUSY, PLAYER_ASKING, PLAYER_DONE, PLAYER_SKIPPED } PlayerState;

/* `view` says what its port can carry. It takes the line to be idle, and does nothing yet. */
Player *player_new(const Suite *suite, int role, const View *view);
void player_free(Player *player);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Player, player_free)

/* Becomes the role's emulated device, for good. */
void player_emulate(Player *player, Time from);

/* Starts a case in place of any other. False, with the reason in player_words, if the port lacks
 * something that the case needs. */
bool player_begin_case(Player *player, const TestCase *test, Time from);

PlayerState player_state(const Player *player);
const char *player_words(const Player *player); /* its question, or why it skipped the case */
void player_answer(Player *player, bool done);

/* A character that has just ended, a lead's change, or a BREAK that has lasted long enough to
 * notice. player_hear_break_end follows that last. */
void player_hear(Player *player, const Event *event);
void player_hear_break_end(Player *player, int source, Time time);

/* Runs until it has something to send, which begins now; false when it must wait. */
bool player_next(Player *player, Time now, Emission *emission);

/* When player_next must be called again, if nothing is heard first. */
Time player_wake(const Player *player);

bool player_has_been_quiet(const Player *player, Time span); /* on both lines */

/* Adds the line or screen that is still being written to the view's `shown`. */
void player_show_pages(Player *player);
