// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_SET_UP_NOTES_H
#define MARKOV_SET_UP_NOTES_H

// Calls that a script seems to have forgotten. It may make them until the simulation runs, so
// these checks are scheduled as events.

#include "ns3/gilbert-elliott-error-model.h"

namespace ns3::markov::internal
{

/// @return whether it still has the default chain, which loses nothing
bool HasNoChannel(const GilbertElliottErrorModel& model);

/// Tell the user if nothing has described the channel of this model.
void NoteMissingChannel(Ptr<GilbertElliottErrorModel> model);

/// Tell the user if this process is still on an automatic stream.
void NoteMissingStream(Ptr<MarkovProcess> process);

} // namespace ns3::markov::internal

#endif // MARKOV_SET_UP_NOTES_H
