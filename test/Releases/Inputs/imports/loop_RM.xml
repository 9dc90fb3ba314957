<ModelInformation>
  <Resources><Resource name="mul" latency="4" blockingTime="1" limit="inf"/></Resources>
</ModelInformation>
