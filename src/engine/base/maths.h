/* Functions that C libraries round in different ways, built from operations that they do not. */
#ifndef TD_MATHS_H
#define TD_MATHS_H

extern double td_log(double x);
extern double td_exp(double x);
extern double td_sin_degrees(double degrees);

#endif
