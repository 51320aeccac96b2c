using NUnit.Framework.Interfaces;

[assembly: EmgHil.TestSupport.StopAtFirstFailure]

namespace EmgHil.TestSupport;

/// <summary>
/// One failure kills a mutant, so the run's other tests are skipped. NUnit's own StopOnError hangs Stryker's runner, which would count every kill as a timeout.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed class StopAtFirstFailureAttribute : Attribute, ITestAction
{
    private static bool _hasFailed;

    public ActionTargets Targets => ActionTargets.Suite | ActionTargets.Test;

    public void BeforeTest(ITest test)
    {
        _hasFailed &= !test.IsSuite;
        if (_hasFailed)
        {
            Assert.Ignore();
        }
    }

    public void AfterTest(ITest test) =>
        _hasFailed |= TestContext.CurrentContext.Result.Outcome.Status == TestStatus.Failed;
}
