/* Whether a signal repeats between its turns too. The turns alone cannot tell where they are held
 * by a limit, as those of a flag that bends right back or of a flap that meets its stop. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_WAVEFORM_H
#define IBFSI_ANALYSIS_SPECTRUM_WAVEFORM_H

#include "analysis/spectrum/repeat.h"

bool waveform_repeats(Sampled signal, Turns turns, size_t lag, size_t run, Leeway leeway);

#endif
