/* Listens to the opening of a recording until it knows the modem, and which audio channel each
 * direction is in. Plain values. Damage to the sound only ends the search. */
#pragma once

#include "capture/modem/demodulator/band.h"
#include "capture/modem/sound.h"

/* Only so many of a recording's audio channels are listened to. */
enum { AUDIO_CHANNEL_LIMIT = 8 };

/* One direction, in one audio channel. */
typedef struct {
    int direction, audio_channel;
    Tuning tuning;
    double baud; /* of its pulses, roughly; 0 if not known */
    bool heard;  /* keyed; otherwise `tuning` is the table's */
    bool by_ear; /* which tone is mark was told from the characters */
} Leg;

typedef struct {
    Modem modem;
    Leg legs[AUDIO_CHANNEL_LIMIT];
    int leg_count;  /* 0 if no modem was found */
    double seconds; /* that were listened to */
} Call;

/* A `wanted` modem always has its legs; with NULL, any is looked for. The options' speed, time
 * limit and stop flag are heeded. Leaves the sound where the search ended. */
Call call_find(const Sound *sound, const Modem *wanted, const CaptureOptions *options);
