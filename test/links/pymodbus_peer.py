"""pymodbus as an independent peer: `serve tcp PORT`, `serve rtu PATH`, or `call PORT CALLS_AS_JSON`."""
import asyncio
import json
import sys

from pymodbus.client import ModbusTcpClient
from pymodbus.constants import Endian
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer


async def serve(transport, where):
    """Unit 7. Its input registers hold -1234.5 and -70000, low word first, then -2."""
    values = BinaryPayloadBuilder(byteorder=Endian.Big, wordorder=Endian.Little)
    values.add_32bit_float(-1234.5)
    values.add_32bit_int(-70000)
    values.add_16bit_int(-2)
    tables = {"di": [0, 1] * 8, "co": [0] * 16, "ir": values.to_registers(), "hr": [0] * 16}
    unit = ModbusSlaveContext(zero_mode=True, **{key: ModbusSequentialDataBlock(0, v) for key, v in tables.items()})
    context = ModbusServerContext(slaves={7: unit}, single=False)
    if transport == "rtu":
        server = ModbusSerialServer(context, ModbusRtuFramer, port=where, baudrate=19200, parity="N")
        await server.start()
    else:
        server = ModbusTcpServer(context, address=("127.0.0.1", int(where)))
    serving = asyncio.ensure_future(server.serve_forever())
    print("is ready on", where, flush=True)
    while not serving.done() or not serving.exception():
        print(json.dumps({"coils": [int(on) for on in unit.getValues(1, 0, 3)], "words": unit.getValues(3, 0, 3)}), flush=True)
        await asyncio.sleep(0.05)


def call(port, calls):
    """Prints what each call gives: its values, an exception's code, or "done"."""
    client = ModbusTcpClient("127.0.0.1", port=int(port))
    results = []
    for name, keywords in json.loads(calls):
        reply = getattr(client, name)(**keywords)
        if reply.isError():
            results.append(f"exception {reply.exception_code}")
        elif hasattr(reply, "bits"):
            results.append([int(on) for on in reply.bits[: keywords["count"]]])
        else:
            results.append(getattr(reply, "registers", "done"))
    print(json.dumps(results))


if sys.argv[1] == "serve":
    asyncio.run(serve(*sys.argv[2:]))
else:
    call(*sys.argv[2:])
