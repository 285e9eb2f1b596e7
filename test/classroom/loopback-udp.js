// For `node --require`. Node-RED's udp in node listens on every address, whatever its dialog says.
const { Socket } = require('node:dgram');

const { bind } = Socket.prototype;
Socket.prototype.bind = function (port, listener) {
  return bind.call(this, port, '127.0.0.1', listener);
};
