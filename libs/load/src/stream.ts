import { demandBatches, type DemandRequest, type Workload } from '@cellcast/demand';
import { Router, withTraceAreas } from '@cellcast/network';
import { areaIds, type Scenario } from '@cellcast/scenario';

/**
 * The scenario's requests in time order, each naming the area that `simulate` gives it. A controller
 * would put all that name none in its first area. One that no area takes goes as it is, to be refused.
 */
export async function* requestStream(
  given: Scenario,
  workload: Workload,
): AsyncGenerator<DemandRequest[], void> {
  const scenario = withTraceAreas(given, workload.trace);
  const ids = areaIds(scenario);
  const router = new Router(scenario);
  const routed = (request: DemandRequest): DemandRequest => {
    const area = router.route(request);
    return typeof area === 'string' ? request : { ...request, area: ids[area] };
  };
  for await (const batch of demandBatches(scenario, workload)) {
    yield ids.length > 1 ? batch.map(routed) : batch;
  }
}
