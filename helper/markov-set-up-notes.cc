// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-set-up-notes.h"

#include "../model/common/markov-messages.h"
#include "../model/common/markov-streams.h"

namespace ns3::markov::internal
{

bool
HasNoChannel(const GilbertElliottErrorModel& model)
{
    return model.GetChain() == MarkovChain::GilbertElliott(0, 1, 0, 1);
}

void
NoteMissingChannel(Ptr<GilbertElliottErrorModel> model)
{
    if (HasNoChannel(*model))
    {
        NoteOnce("no channel",
                 "GilbertElliottHelper has installed error models that lose nothing, because no "
                 "channel had been described to it. Call SetLossAndBurst() or the like before you "
                 "install; SetLossAndBurst(0, 1) ends this note.");
    }
}

void
NoteMissingStream(Ptr<MarkovProcess> process)
{
    if (IsAutomaticStream(process->GetStreamName()))
    {
        NoteOnce("process without a stream",
                 "GilbertElliottHelper::AssignStreams() does not reach a process from SetProcess() "
                 "or AddCause(), so its states change when the script creates other random "
                 "variables before it. Call the process's own AssignStreams() too.");
    }
}

} // namespace ns3::markov::internal
