const assert = require('node:assert/strict');
const fc = require('fast-check');
const { dispatcherFor } = require('../../dist/nodes/robot/function-block/dispatcher');
const { USUAL_FUNCTIONS } = require('../../dist/nodes/robot/function-block/usual-functions');
const { Controller } = require('../../dist/nodes/robot/sim/controller');
const { ASIDE, HOME, assertNear } = require('../support/robot');

/** Runs a program until it ends. `said` is its text messages and its errors. */
function run(body, eachCycle = () => undefined, maxCycles = 20_000) {
  const robot = Object.assign(new Controller('UR10e', { joints: HOME }), { said: [] });
  robot.listeners.add(
    ({ kind, text, line }) => text && robot.said.push(kind === 'text' ? text : `${line - 1}: ${text}`),
  );
  robot.run(`def test():\n${body}\nend\n`);
  while (robot.program && robot.cycles < maxCycles) {
    robot.cycle();
    eachCycle(robot);
  }
  return robot;
}

const largest = (values) => Math.max(...values.map(Math.abs));

describe("the simulator's URScript", () => {
  it('lets a new payload change the torques of an arm at rest', () => {
    const torques = new Set();
    run('sleep(0.1)\nset_payload(5)\nsleep(0.1)', ({ loads }) => torques.add(loads.torquesNm[2]));
    const [unloaded, loaded, ...more] = [...torques].map(Math.abs);
    assert.ok(loaded > unloaded + 20, `${unloaded} and ${loaded} Nm`);
    assert.deepEqual(more, []);
  });

  it('computes any expression as JavaScript does', () => {
    const { sum } = fc.letrec((tie) => ({
      sum: fc.oneof(
        { maxDepth: 4 },
        fc.integer({ min: 1, max: 99 }).map((n) => String(n / 4)),
        tie('sum').map((inner) => `-(${inner})`),
        fc.tuple(tie('sum'), fc.constantFrom('+', '-', '*'), tie('sum')).map((parts) => parts.join(' ')),
      ),
    }));
    fc.assert(
      fc.property(sum, (text) =>
        assert.deepEqual(run(`textmsg(${text})`).said, [String(new Function(`return ${text}`)())]),
      ),
    );
  });

  it('has functions, scopes, lists, poses and loops', () => {
    const { said } = run(`n = 1
      def twice(a, b=2):
        local n = a * b
        return n
      end
      def count():
        n = n + 1
      end
      list = [1, 2, 3]
      while True:
        count()
        if n == 2:
          continue
        elif not n < 4 and True:
          break
        end
        list[0] = twice(b=10, a=n)
      end
      textmsg(list, twice(n))
      textmsg(p[1, 2, 3, 0, 0, 0][1])
      halt
      textmsg("never")`);
    assert.deepEqual(said, ['[30, 2, 3]8', '2']);
  });

  it('takes time only to wait, and brakes when a moving thread is killed', () => {
    assert.equal(run('sleep(0.1)\nsync()').cycles, 52);
    const robot = run(`thread go():\n movej([${ASIDE}])\nend\nh = run go()\nsleep(0.5)\nkill h\nstopj(2)`);
    // Half a second at 1.4 rad/s², then from 0.7 rad/s to rest at 2 rad/s².
    assertNear([robot.arm.joints[0]], [0.175 + 0.7 ** 2 / 4], 0.003);
  });

  it('keeps a movej to its speed and acceleration, and to the time that follows from them', () => {
    let [speed, acceleration] = [0, 0];
    const robot = run(`movej([${ASIDE}], a=2, v=0.5)`, ({ arm }) => {
      speed = Math.max(speed, largest(arm.speeds));
      acceleration = Math.max(acceleration, largest(arm.accelerations));
    });
    assertNear([speed, acceleration, robot.timeS], [0.5, 2, 1 / 0.5 + 0.5 / 2], 0.005);
    assertNear(robot.arm.joints, ASIDE);
  });

  it("keeps the base to the model's 120 °/s, and obeys the slider", () => {
    let speed = 0;
    run(`movej([3, ${HOME.slice(1)}], a=20, v=9)`, ({ arm }) => (speed = Math.max(speed, arm.speeds[0])));
    assertNear([speed], [(2 * Math.PI) / 3]);
    assertNear([run(`sync()\nmovej([${ASIDE}], t=2)`, ({ registers }) => (registers.slider = 0.25)).timeS], [8], 0.02);
  });

  it('keeps a movel on its line, at its speed', () => {
    const [poses, speeds] = [[], []];
    run('to = get_actual_tcp_pose()\nto[1] = to[1] + 0.4\nmovel(to, v=0.2)', ({ arm }) => {
      poses.push(arm.pose);
      speeds.push(arm.tcpSpeed[1]);
    });
    for (const [x, , z] of poses) assertNear([x, z], [poses[0][0], poses[0][2]]);
    assertNear([poses.at(-1)[1] - poses[0][1], largest(speeds)], [0.4, 0.2], 1e-4);
  });

  for (const [body, expected] of [
    ['sync()\ntxtmsg("a")', /^2: compile_error_name_not_found:txtmsg:$/],
    ['sync()\nfor i in 3:\nend', /^2: syntax error: expected a value, but found "for"/],
    ['servoj([0, 0, 0, 0, 0, 0])', /^1: .*servoj/],
    ['movej()', /^1: movej\(\) needs its argument "q"/],
    ['\n\nif 1:\nend', /^3: expected True or False/],
    ['x = 1 / 0', /^1: .*division by zero/],
    ['sync()\nmovel(p[3, 0, 0, 0, 3, 0])', /^2: .*out of the arm's reach/],
    ['movej([0, 0, 4, 0, 0, 0])', /^1: A joint is beyond its limit/],
    ['write_output_integer_register(48, 1)', /^1: .*from 0 to 47/],
    ['def f():\n f()\nend\nf()', /^2: calls are nested over 50 deep/],
    [`x = ${'('.repeat(5000)}1${')'.repeat(5000)}`, /^1: it is nested over 100 deep/],
    ['while True:\nend', /^1: the program never waits/],
  ])
    it(`refuses ${JSON.stringify(body.slice(0, 40))} with its line, and moves nothing`, () => {
      const { said, arm } = run(body);
      assert.match(said.join(), expected);
      assert.deepEqual(arm.joints, HOME);
    });

  it('neither crashes nor hangs on a mutated dispatcher', () => {
    const { script } = dispatcherFor(USUAL_FUNCTIONS, { firstBit: 64, firstInt: 24, firstReal: 24, watchdogMs: 500 });
    const words = script.replace(/^def.*\n|end\n$/g, '').split(/\b/);
    const edit = fc.tuple(
      fc.nat(words.length - 1),
      fc.oneof(fc.constantFrom(...new Set(words)), fc.string({ maxLength: 2 })),
    );
    const call = ({ cycles, registers: { inputs } }) => {
      inputs.bits[96] = inputs.bits[100] = 1;
      inputs.ints.set([2 + (cycles % 6), cycles], 40);
    };
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
        const { arm } = run(Object.assign([...words], Object.fromEntries(edits)).join(''), call, 12);
        assert.ok(arm.joints.every(Number.isFinite));
      }),
      { numRuns: 500 },
    );
  });
});
