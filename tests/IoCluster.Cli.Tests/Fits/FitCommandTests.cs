using System.Text.Json.Nodes;

namespace IoCluster.Cli.Tests.Fits;

public sealed class FitCommandTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Fit_prints_a_law_or_a_reason_for_each_curve()
    {
        await _lab.RunAsync("sweep --epsilon log:1e-6..1:19 --gamma 0,2.4 --out run");

        JsonNode fits = await _lab.JsonAsync("fit run --kind critical");
        Tool far = await _lab.RunAsync("fit run --kind critical --window 0.03..1 --where gamma=0");

        Assert.Equal([0, 2.4], fits.AsArray().Select(fit => (double?)fit?["gamma"]));
        Assert.All(fits.AsArray(), fit =>
        {
            double Number(string key) => (double?)fit?[key] ?? double.NaN;
            Assert.Equal(1.76498033, Number("exponent"), Number("exponent_error"));
            Assert.InRange(Number("exponent_error"), 1e-9, 1e-3);
            Assert.InRange(Number("amplitude_error") / Number("amplitude"), 1e-9, 0.01);
            Assert.Equal(1e-6, Number("epsilon_from"));
        });
        Assert.Contains("do not reach the asymptotic range. Add epsilon from 0.0001 to 0.046", far.Output);
        await _lab.RefusedAsync("fit run", "--kind critical");
        await _lab.RefusedAsync("fit run --kind gamma --column sped", "--column", "speedup");
    }
}
