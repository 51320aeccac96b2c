// Every sleep mode acts as idle.
#pragma once

#include <emghil/hooks.h>

enum { SLEEP_MODE_IDLE, SLEEP_MODE_ADC, SLEEP_MODE_PWR_DOWN, SLEEP_MODE_PWR_SAVE, SLEEP_MODE_STANDBY };

#define set_sleep_mode(mode) ((void)(mode))
#define sleep_enable() ((void)0)
#define sleep_disable() ((void)0)
#define sleep_cpu() emghil_assembly("sleep", __FILE__)
#define sleep_mode() sleep_cpu()
