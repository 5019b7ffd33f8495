/**
 * Requests as hooks. Instances never change, so an answer holds for as long as something shows it, and is
 * dropped then. Only listings can go out of date, and whoever changes what they list refreshes them.
 */
import {
  keepPreviousData,
  QueryClient,
  skipToken,
  useIsFetching,
  useMutation,
  useQuery,
  type UseQueryOptions,
} from "@tanstack/react-query";
import { Service } from "../generated/operations.js";
import { type Operation, request } from "./request.js";
import { hasCode } from "./problem.js";

const RETRY_MS = 1000;
const POLL_MS = 400;
const LISTINGS = "listings";

// The server is mostly on this machine, so it does not matter whether the browser is online.
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      networkMode: "always",
      retry: (_, error) => hasCode(error, "UNAVAILABLE"),
      retryDelay: RETRY_MS,
      staleTime: Infinity,
      gcTime: 0,
      structuralSharing: false,
    },
    mutations: { networkMode: "always", gcTime: 0 },
  },
});

export const useServerIsAway = (): boolean =>
  useIsFetching({ predicate: ({ state }) => state.fetchFailureCount > 0 }) > 0;

type Options<Result> = Partial<UseQueryOptions<Result>>;

/** Asks nothing while there are no variables. */
export function useAnswer<Result, Variables>(
  operation: Operation<Result, Variables>,
  variables: NoInfer<Variables> | undefined,
  options?: Options<NoInfer<Result>>,
) {
  return useQuery<Result>({
    queryKey: [operation, variables],
    queryFn: variables === undefined ? skipToken : ({ signal }) => request(operation, variables, { signal }),
    ...options,
  });
}

/** The last page stays on show while the next one loads, so that nothing flickers. */
export const useListing: typeof useAnswer = (operation, variables, options) => {
  const queryKey = [LISTINGS, operation, variables];
  return useAnswer(operation, variables, { queryKey, placeholderData: keepPreviousData, ...options });
};

/** For an answer about work that `goesOn`: it is asked for again until the work has ended. */
export const polling = <Result>(goesOn: (last: Result) => boolean): Options<Result> => ({
  refetchInterval: ({ state }) => state.data !== undefined && goesOn(state.data) && POLL_MS,
});

/** A load under way may predate the change, so it starts again, unless more changes are about to follow. */
export function refreshListings({ moreFollow = false } = {}): void {
  if (!moreFollow) void queryClient.cancelQueries({ queryKey: [LISTINGS] });
  void queryClient.invalidateQueries({ queryKey: [LISTINGS] }, { cancelRefetch: false });
}

/** Something that the user sets off. It is never repeated for them, since it may have taken effect. */
export function useAction() {
  const { mutate, isPending, error } = useMutation({ mutationFn: (work: () => Promise<unknown>) => work() });
  /** Does nothing while an earlier run is busy, so that a double click sends one request. */
  const run = (work: () => Promise<unknown>) => {
    if (!isPending) mutate(work);
  };
  return { run, busy: isPending, error };
}

export const useService = () => useAnswer(Service, {}).data?.service;

/** One of the service's limits, as a field would show it. */
export const useLimit = (variable: string) =>
  useService()
    ?.limits.find(({ name }) => name === variable)
    ?.value.toString();

/** The one library that the key opens, if it is a read-only key. The page then offers nothing that would be refused. */
export const useReadOnly = () => useService()?.readOnlyLibraryId;

/** An action that changes what the page lists. With a `question`, the user is asked first. */
export function useChange() {
  const { run, ...state } = useAction();
  const make = (work: () => Promise<unknown>, question?: string) => {
    if (!question || confirm(question)) run(() => work().then(() => refreshListings()));
  };
  return { make, ...state };
}
