import vm from "node:vm";
import { TestEnvironment } from "jest-environment-node";

/**
 * Jest's Node environment with an ordinary global object. Jest's own is a proxy behind an interceptor, so
 * each `Math` or `Infinity` in a solver's inner loop is a call into C++ that costs a hundred times as much.
 */
export default class extends TestEnvironment {
  constructor(config, context) {
    const { createContext } = vm;
    // Jest has no option for this, and everything that it sets up is tied to the context that it makes.
    vm.createContext = () => createContext(vm.constants.DONT_CONTEXTIFY);
    try {
      super(config, context);
    } finally {
      vm.createContext = createContext;
    }
  }
}
