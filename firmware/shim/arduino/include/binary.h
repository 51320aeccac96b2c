// B0 to B11111111: every spelling of one to eight binary digits.
#pragma once

#define EMGHIL_DIGIT1(name, value) name##0 = 2 * (value), name##1 = 2 * (value) + 1,
#define EMGHIL_DIGIT2(name, value) EMGHIL_DIGIT1(name, value) EMGHIL_DIGIT1(name##0, name##0) EMGHIL_DIGIT1(name##1, name##1)
#define EMGHIL_DIGIT3(name, value) EMGHIL_DIGIT1(name, value) EMGHIL_DIGIT2(name##0, name##0) EMGHIL_DIGIT2(name##1, name##1)
#define EMGHIL_DIGIT4(name, value) EMGHIL_DIGIT1(name, value) EMGHIL_DIGIT3(name##0, name##0) EMGHIL_DIGIT3(name##1, name##1)
#define EMGHIL_DIGIT5(name, value) EMGHIL_DIGIT1(name, value) EMGHIL_DIGIT4(name##0, name##0) EMGHIL_DIGIT4(name##1, name##1)
#define EMGHIL_DIGIT6(name, value) EMGHIL_DIGIT1(name, value) EMGHIL_DIGIT5(name##0, name##0) EMGHIL_DIGIT5(name##1, name##1)
#define EMGHIL_DIGIT7(name, value) EMGHIL_DIGIT1(name, value) EMGHIL_DIGIT6(name##0, name##0) EMGHIL_DIGIT6(name##1, name##1)
#define EMGHIL_DIGIT8(name, value) EMGHIL_DIGIT1(name, value) EMGHIL_DIGIT7(name##0, name##0) EMGHIL_DIGIT7(name##1, name##1)

enum { EMGHIL_DIGIT8(B, 0) };
