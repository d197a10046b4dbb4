#include "conformance/drive/player.h"

#include "conformance/messages/splitter.h"

#include <string.h>

/* A script that runs this many steps without waiting is made to wait a unit. */
enum { STEPS_AT_ONCE = 10000, PENDING_LIMIT = 8, QUEUED_LIMIT = 1 << 20, WRITTEN_AHEAD = 256 };
/* A character this little late still follows the last one directly, as from a UART's buffer. */
#define CATCH_UP (2 * MILLISECOND)

typedef struct {
    const Script *script; /* NULL if it is not running */
    size_t at;
    bool begun, heard; /* about the step at hand */
    Time resume, deadline;
    double counters[SCRIPT_DEPTH];
    Score score;
    PhraseCursor cursor;
    uint32_t leads_left;
} Task;

struct Player {
    const Suite *suite;
    const Behaviour *device;
    int role;
    Tracker *tracker;
    bool reacting, looping;
    Task main, reaction;
    const Reaction *pending[PENDING_LIMIT];
    int pending_count;
    PlayerState state;
    GString *words;
    Time now, wake, free_at; /* the last: when its line is */
    Time peer_break_since;   /* TIME_NEVER unless the peer is holding the line at space */
    GQueue sent;             /* of Event; each is heard when it ends */
    Splitter *splitter;
    Time last_end;   /* of all that was heard, even if the splitter still holds it */
    GString *queued; /* notation */
    uint32_t leads_on;
};

void script_spell(GString *out, const Wording *text, World *world)
{
    for (; text; text = text->next) {
        g_string_append(out, text->text);
        TypeKind kind = text->value ? text->value->type.kind : TYPE_ANY;
        double value = !text->value ? NAN : world ? evaluate(text->value, world) : 1;
        unsigned characters[CODE_LENGTH_LIMIT];
        int count = kind == TYPE_CODE ? code_characters(value, characters) : 0;
        value = isfinite(value) ? value : 0;
        if (kind == TYPE_CODE)
            g_string_append_c(out, '(');
        for (int i = 0; i < count; i++)
            g_string_append_printf(out, "0x%02X ", characters[i]);
        if (kind == TYPE_CODE)
            g_string_append_c(out, ')');
        else if (kind == TYPE_DURATION)
            g_string_append_printf(out, "%.0fps", CLAMP(value, 0, (double)DAY));
        else if (kind != TYPE_ANY)
            g_string_append(out, format_number(value, 4).text);
    }
}

static void start_task(Task *task, const Script *script, Time from)
{
    score_clear(&task->score);
    *task = (Task){.script = script && script->count ? script : NULL, .resume = from};
}

static void notice(Task *task, World *world)
{
    const Op *op = task->script && task->begun ? &task->script->items[task->at] : NULL;
    if (op && op->kind == OP_WAIT && !task->heard)
        task->heard = guard_passes(&op->guard, world);
}

static void listen(void *context, Tracker *tracker)
{
    Player *player = context;
    notice(&player->main, &tracker->world);
    notice(&player->reaction, &tracker->world);
    for (size_t i = 0; player->reacting && i < player->device->reactions.count; i++) {
        const Reaction *reaction = &player->device->reactions.items[i];
        if (player->pending_count < PENDING_LIMIT &&
            guard_passes(&reaction->guard, &tracker->world)) {
            player->pending[player->pending_count++] = reaction;
            return;
        }
    }
}

static void react(Player *player)
{
    for (int i = 0; i < player->pending_count; i++) {
        execute(player->pending[i]->actions, &player->tracker->world);
        if (!player->pending[i]->steps.count)
            continue;
        g_string_truncate(player->queued, 0);
        start_task(&player->reaction, &player->pending[i]->steps, player->now);
    }
    player->pending_count = 0;
}

static void follow(void *context, const Event *event)
{
    Player *player = context;
    Tracker *tracker = player->tracker;
    tracker_advance(tracker, event->time);
    react(player);
    tracker_event(tracker, event);
    const Event *standing = tracker->world.event;
    tracker->world.event = event;
    react(player);
    tracker->world.event = standing;
}

Player *player_new(const Suite *suite, int role, const View *view)
{
    Player *player = g_new(Player, 1);
    *player = (Player){.suite = suite,
                       .device = &suite->playbook->devices[role],
                       .role = role,
                       .tracker = tracker_new(suite, view, listen, player),
                       .state = PLAYER_DONE,
                       .words = g_string_new(NULL),
                       .peer_break_since = TIME_NEVER,
                       .leads_on = suite->playbook->devices[role].leads_on};
    tracker_assume_idle(player->tracker);
    player->queued = g_string_new(NULL);
    player->splitter = splitter_new(suite, view, true, follow, player);
    for (int lead = suite->line_count; lead < suite->source_count; lead++)
        if (suite->sources[lead].driver == role && view->wired >> lead & 1)
            tracker_event(player->tracker, &(Event){.kind = EVENT_LEAD,
                                                    .channel = (uint16_t)lead,
                                                    .value = player->leads_on >> lead & 1,
                                                    .flags = EVENT_INITIAL});
    return player;
}

void player_free(Player *player)
{
    if (!player)
        return;
    score_clear(&player->main.score);
    score_clear(&player->reaction.score);
    tracker_free(player->tracker);
    g_string_free(player->words, TRUE);
    g_string_free(player->queued, TRUE);
    g_queue_clear_full(&player->sent, g_free);
    splitter_free(player->splitter);
    g_free(player);
}

void player_emulate(Player *player, Time from)
{
    player->reacting = player->looping = true;
    player->state = PLAYER_BUSY;
    start_task(&player->main, &player->device->main, from);
}

bool player_begin_case(Player *player, const TestCase *test, Time from)
{
    for (const Need *need = test->needs; need; need = need->next) {
        if (!holds(need->met, &player->tracker->world)) {
            g_string_assign(player->words, need->lacking);
            return false;
        }
    }
    player->reacting = test->with_device;
    player->state = PLAYER_BUSY;
    if (!test->with_device)
        start_task(&player->reaction, NULL, from);
    start_task(&player->main, &test->steps, from);
    return true;
}

PlayerState player_state(const Player *player)
{
    bool finished = !player->main.script && !player->looping && !player->sent.length;
    return player->state == PLAYER_BUSY && finished ? PLAYER_DONE : player->state;
}

const char *player_words(const Player *player)
{
    return player->words->str;
}

void player_answer(Player *player, bool done)
{
    player->state = done ? PLAYER_BUSY : PLAYER_SKIPPED;
    if (!done)
        player->main.script = NULL;
}

static void track(Player *player, const Event *event)
{
    if (event->kind == EVENT_GLITCH)
        return;
    if (event->kind != EVENT_LEAD)
        player->last_end = MAX(player->last_end, event->end);
    if (player->splitter)
        splitter_event(player->splitter, event);
    else
        follow(player, event);
}

/* When the first thing that it is sending ends. */
static Time sent_ends(Player *player)
{
    const Event *first = g_queue_peek_head(&player->sent);
    return !first ? TIME_NEVER : player->sent.length > 1 ? first->end : player->free_at;
}

static void finish_sending(Player *player, Time now)
{
    while (now >= sent_ends(player)) {
        g_autofree Event *event = g_queue_pop_head(&player->sent);
        track(player, event);
    }
}

void player_hear(Player *player, const Event *event)
{
    player->now = MAX(player->now, event->end);
    finish_sending(player, event->end);
    if (event->kind == EVENT_BREAK && !(event->flags & EVENT_UNTIMED))
        player->peer_break_since = event->time;
    track(player, event);
}

void player_hear_break_end(Player *player, int source, Time time)
{
    double *slots = player->tracker->world.slots;
    player->peer_break_since = TIME_NEVER;
    slots[source_slot(source, SOURCE_END)] = (double)time;
    slots[FACT_LAST_END] = fmax(slots[FACT_LAST_END], (double)time);
    player->last_end = MAX(player->last_end, time);
}

static Time later_by(Player *player, const Expr *duration)
{
    double span = evaluate(duration, &player->tracker->world);
    return player->now + (isnan(span) ? 0 : llround(CLAMP(span, 0, (double)DAY)));
}

/* What running one step came to. */
typedef enum { STEP_DONE, STEP_WAITS, STEP_EMITS } Progress;

static Progress wait_until(Player *player, Time time)
{
    player->wake = MIN(player->wake, time);
    return STEP_WAITS;
}

static void begin_send(Player *player, Task *task, const Op *op)
{
    g_autoptr(GString) text = g_steal_pointer(&player->queued);
    player->queued = g_string_new(NULL);
    script_spell(text, op->text, &player->tracker->world);
    Voice voice = {.names = player->suite->names,
                   .check_values = &player->suite->check_values,
                   .framing = player->suite->sources[player->role].framing};
    Phrase phrase;
    const char *stopped_at;
    Error error;
    score_clear(&task->score);
    task->score = score_new();
    /* The notation was tried on loading, so only a value can be out of range: nothing is sent. */
    if (!notation_read(&task->score, &voice, text->str, &phrase, &stopped_at, &error))
        phrase = (Phrase){0};
    task->cursor = phrase_begin(&phrase);
    task->resume = player->now + phrase.lead_in;
}

static Progress run_send(Player *player, Task *task, const Op *op, Emission *emission)
{
    Time ready = MAX(task->resume, player->free_at);
    /* A message must reach a fast line whole, and no process can time its characters one by one. */
    PhraseCursor next = task->cursor;
    const Note *coming = phrase_next(&task->score, &next);
    bool ahead = player->tracker->view.writes_ahead && player->splitter && !op->value && coming &&
                 coming->kind == NOTE_CHAR && task->resume <= player->now && player->sent.length &&
                 player->sent.length < WRITTEN_AHEAD;
    if (player->now < ready && !ahead)
        return wait_until(player, ready);
    task->heard = !op->value || !holds(op->value, &player->tracker->world);
    const Note *note = task->heard ? phrase_next(&task->score, &task->cursor) : NULL;
    if (!note)
        return STEP_DONE;
    Time start = player->now - ready < CATCH_UP ? ready : player->now;
    *emission = (Emission){note->kind, player->role, note->value,
                           start,      note->length, *note_impairment(&task->score, note)};
    const Framing *framing = &player->suite->sources[player->role].framing;
    Event sent = note->kind != NOTE_PAUSE ? emission_heard(emission, framing) : (Event){0};
    if (note->kind == NOTE_PAUSE || (sent.kind == EVENT_BREAK && !player->tracker->view.breaks)) {
        task->resume = start + note->length;
        return wait_until(player, task->resume);
    }
    g_queue_push_tail(&player->sent, g_memdup2(&sent, sizeof sent));
    player->free_at =
        note->kind == NOTE_CHAR ? start + note->length : MAX(start + note->length, sent.end);
    return STEP_EMITS;
}

static Progress run_leads(Player *player, Task *task, const Op *op, Emission *emission)
{
    uint32_t changing = task->leads_left & player->tracker->view.wired &
                        (op->on ? ~player->leads_on : player->leads_on);
    if (!changing)
        return STEP_DONE;
    int lead = __builtin_ctz(changing);
    player->leads_on ^= 1U << lead;
    task->leads_left &= ~(1U << lead);
    *emission =
        (Emission){.kind = NOTE_LEAD, .source = lead, .value = op->on, .start = player->now};
    Event own = emission_heard(emission, NULL);
    track(player, &own);
    return STEP_EMITS;
}

static Progress run_wait(Player *player, Task *task, const Op *op)
{
    World *world = &player->tracker->world;
    Time again = task->deadline;
    if (op->kind == OP_UNTIL)
        task->heard = holds(op->value, world);
    if (op->kind == OP_QUIET && player->peer_break_since == TIME_NEVER) {
        Time quiet_at = later_by(player, op->value) - player->now + player->last_end;
        task->heard = player->now >= quiet_at;
        again = MIN(again, quiet_at);
    }
    return task->heard || player->now >= task->deadline ? STEP_DONE : wait_until(player, again);
}

static void begin_step(Player *player, Task *task, const Op *op)
{
    task->begun = true;
    if (op->kind == OP_SEND)
        begin_send(player, task, op);
    else if (op->kind == OP_LEADS)
        task->leads_left = op->leads;
    else if (op->kind == OP_PAUSE)
        task->resume = later_by(player, op->value);
    if (op->kind == OP_WAIT || op->kind == OP_UNTIL || op->kind == OP_QUIET) {
        task->heard = false;
        task->deadline = op->within ? later_by(player, op->within) : TIME_NEVER;
    }
    if (op->kind == OP_ASK || op->kind == OP_SKIP) {
        wording_append(g_string_truncate(player->words, 0), op->text, &player->tracker->world,
                       player->suite->names);
        player->state = op->kind == OP_ASK ? PLAYER_ASKING : PLAYER_SKIPPED;
    }
}

static Progress run_step(Player *player, Task *task, Emission *emission)
{
    const Op *op = &task->script->items[task->at];
    World *world = &player->tracker->world;
    world->slots[FACT_NOW] = (double)player->now;
    world->slots[FACT_HEARD] = task->heard;
    if (!task->begun)
        begin_step(player, task, op);
    bool jumps = false;
    Progress progress = STEP_DONE;
    switch (op->kind) {
    case OP_SEND: progress = run_send(player, task, op, emission); break;
    case OP_LEADS: progress = run_leads(player, task, op, emission); break;
    case OP_PAUSE:
        progress = player->now < task->resume ? wait_until(player, task->resume) : STEP_DONE;
        break;
    case OP_WAIT:
    case OP_UNTIL:
    case OP_QUIET: progress = run_wait(player, task, op); break;
    case OP_QUEUE:
        if (player->queued->len < QUEUED_LIMIT)
            script_spell(player->queued, op->text, world);
        g_string_append(player->queued, player->queued->len < QUEUED_LIMIT ? " " : "");
        break;
    case OP_DO: execute(op->actions, world); break;
    case OP_ASK:
    case OP_SKIP: progress = player->state == PLAYER_BUSY ? STEP_DONE : STEP_WAITS; break;
    case OP_JUMP: jumps = !op->value || !holds(op->value, world); break;
    case OP_COUNT: task->counters[op->counter] = evaluate(op->value, world); break;
    case OP_COUNT_DOWN: jumps = !(task->counters[op->counter]-- >= 1); break;
    }
    if (progress == STEP_DONE) {
        task->begun = false;
        task->at = jumps ? op->target : task->at + 1;
    }
    return progress;
}

bool player_next(Player *player, Time now, Emission *emission)
{
    Tracker *tracker = player->tracker;
    player->now = now = MAX(player->now, now);
    finish_sending(player, now);
    /* A character that began before a timer ran out is only heard an interval later. */
    Time unheard = llround(1.25 * player->suite->interval);
    tracker_advance(tracker, player->splitter ? splitter_advance(player->splitter, now - unheard)
                                              : now - unheard);
    react(player);
    player->wake = sent_ends(player);
    Time silence = player->splitter ? splitter_deadline(player->splitter) : TIME_NEVER;
    if (silence != TIME_NEVER)
        player->wake = MIN(player->wake, MAX(now, silence + unheard) + MICROSECOND);
    if (tracker->next_deadline < (double)TIME_LIMIT)
        player->wake =
            MIN(player->wake, MAX(now, llround(tracker->next_deadline) + unheard) + MICROSECOND);
    for (int steps = 0; steps < STEPS_AT_ONCE; steps++) {
        Task *task = player->reaction.script ? &player->reaction : &player->main;
        if (task->script && task->at == task->script->count)
            start_task(task, task == &player->main && player->looping ? task->script : NULL, now);
        if (!task->script && task == &player->main)
            return false;
        if (!task->script)
            continue;
        Progress progress = !task->begun && now < task->resume ? wait_until(player, task->resume)
                                                               : run_step(player, task, emission);
        if (progress != STEP_DONE)
            return progress == STEP_EMITS;
    }
    wait_until(player, now + llround(tracker->units[0]));
    return false;
}

Time player_wake(const Player *player)
{
    return player->wake;
}

bool player_has_been_quiet(const Player *player, Time span)
{
    return player->now - span > player->last_end;
}

void player_show_pages(Player *player)
{
    for (int page = 0; page < player->suite->page_count; page++)
        page_flush(&player->tracker->world.pages[page]);
}
