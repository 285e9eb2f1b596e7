name: it homes, juggles a cascade, and puts the balls away
always: { guard.safeToRun: true, plant.drops: 0, plant.collisions: 0 }
steps:
  - pulse: juggler.start
  - expect: { plant.catches: '>= 1' }
    within: 15s
  - expect: { plant.catches: '>= 20' }
    within: 12s
  - pulse: juggler.stop
  - expect: { juggler.step: Idle }
    within: 5s
---
name: it changes from the fountain to the ring by itself
always: { guard.safeToRun: true, plant.drops: 0 }
steps:
  - set: { juggler.balls: 4 }
  - pulse: juggler.start
  - expect: { juggler.pattern: fountain, plant.catches: '>= 20' }
    within: 20s
  - set: { juggler.ring: true }
  - expect: { plant.ringPasses: 3 }
    within: 12s
---
name: five balls are refused
always: { juggler.step: Idle }
steps:
  - set: { juggler.balls: 5 }
  - wait: 100ms
  - pulse: juggler.start
  - wait: 1s
  - expect: { juggler.badChoice: true }
