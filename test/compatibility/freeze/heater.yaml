format: 1
title: A heater
outputs: [heater.on]
requirements:
  - name: It warms up
    steps:
      - set: { on: true }
      - expect: { plant.warm: true }
        within: 2s
        for: 1s
        hint: Nothing switches heater.on while the switch is on.
  - name: It stays off with the lid open
    never: { heater.on: true, lid: true }
    hint: The lid has to stop the heater.
    steps:
      - set: { on: true, lid: true }
      - wait: 2s
