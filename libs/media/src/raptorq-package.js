// The package is an ES module that does not say so, which Node cannot load before 20.19. The build bundles it.
module.exports = require('raptorq/raptorq.js');
