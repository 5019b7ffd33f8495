/**
 * The operations in ../operations, by name, as requests and as hooks.
 * Instances never change, so an answer holds for as long as something shows it, and is dropped then.
 * Only listings can go out of date, and whoever changes what they list refreshes them.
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
import { OPERATIONS, type Operations } from "../generated/operations.js";
import { hasCode } from "./problem.js";
import { send } from "./transport.js";

type Operation = keyof Operations;
export type Variables<Name extends Operation> = Operations[Name]["variables"];
export type Answer<Name extends Operation> = Operations[Name]["answer"];

export const request = <Name extends Operation>(
  name: Name,
  variables: Variables<Name>,
  signal?: AbortSignal,
) => send<Answer<Name>>(OPERATIONS[name], variables, { signal });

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
export function useAnswer<Name extends Operation>(
  operation: Name,
  variables: Variables<Name> | undefined,
  options?: Options<Answer<Name>>,
) {
  return useQuery<Answer<Name>>({
    queryKey: [operation, variables],
    queryFn: variables === undefined ? skipToken : ({ signal }) => request(operation, variables, signal),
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
  /** Does nothing while an earlier run is busy, so that a double click sends one request. It asks any `question` first. */
  const run = (work: () => Promise<unknown>, question?: string) => {
    if (!isPending && (!question || confirm(question))) mutate(work);
  };
  return { run, busy: isPending, error };
}

export const useService = () => useAnswer("Service", {}).data?.service;

/** One of the service's limits, as a field would show it. */
export const useLimit = (variable: string) =>
  useService()
    ?.limits.find(({ name }) => name === variable)
    ?.value.toString();

/** The one library that the key opens, if it is a read-only key. The page then offers nothing that would be refused. */
export const useReadOnly = () => useService()?.readOnlyLibraryId;

/** An action that changes what the page lists. */
export function useChange() {
  const { run, ...state } = useAction();
  const make: typeof run = (work, question) => run(() => work().then(() => refreshListings()), question);
  return { make, ...state };
}
