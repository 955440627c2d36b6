// SPDX-License-Identifier: GPL-2.0-only

#include "require.h"
#include "sixtisch-sixp-message.h"

using namespace ns3::sixtisch;

/// Any bytes give an error, or a message that is written as the same bytes but for reserved bits.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const auto message = SixpMessage::Parse({data, size});
    if (!message)
    {
        return 0;
    }
    Bytes expected(data, data + size);
    expected[0] &= 0x3f;
    if (message->type != SixpMessage::REQUEST)
    {
        for (uint8_t command = 1; command <= 7; ++command)
        {
            SixpMessage answer = *message;
            if (answer.ReadAnswer(static_cast<SixpCommand>(command)) && !answer.IsError())
            {
                Require(answer.Serialize() == expected);
            }
        }
    }
    else if (message->version == 0 && message->command >= SixpCommand::ADD &&
             message->command <= SixpCommand::CLEAR)
    {
        if (message->command == SixpCommand::LIST)
        {
            expected[7] = 0;
        }
        Require(message->Serialize() == expected);
        Require(message->relocate.size() ==
                (message->command == SixpCommand::RELOCATE ? message->numCells : 0U));
    }
    return 0;
}
