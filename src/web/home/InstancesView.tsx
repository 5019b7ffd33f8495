import { InstanceList } from "../catalog/InstanceList.js";
import { useTitle } from "../parts/address.js";
import { Heading } from "../parts/views.js";

export function InstancesView() {
  useTitle("Instances");
  return (
    <div className="page">
      <Heading
        title="Instances"
        about="What the API and libraries have stored. Editing one makes a map of it."
      />
      <InstanceList />
    </div>
  );
}
