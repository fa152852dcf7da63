"""The least that a sigrok decoder can cost: it only waits for each edge."""

import sigrokdecode as srd


class Decoder(srd.Decoder):
    api_version = 3
    id = name = longname = desc = "edge_floor"
    license = "mit"
    inputs = ["logic"]
    outputs = ["edge_floor"]
    tags = ["Util"]
    channels = ({"id": "din", "name": "DIN", "desc": "Any line"},)

    def reset(self) -> None:
        pass

    def start(self) -> None:
        pass

    def decode(self) -> None:
        edge = {0: "e"}
        while True:
            self.wait(edge)
