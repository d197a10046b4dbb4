/* The benchmark's section on modem tones: words read under noise, and speed, beside minimodem. */
#pragma once

void bench_tones(void);
