package solver

import (
	"context"
	"time"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner"
)

const (
	// grace is how long the last check may run past the time limit, or past a cancellation.
	grace = 700 * time.Millisecond
	// quickCheck is the longest check that is sure to fit in the grace.
	quickCheck = grace / 4
	// checkShare is how many times longer than an early check the search runs between two of them.
	checkShare = 12
)

// afterGrace returns a context that ends a grace after ctx does.
func afterGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		timer := time.AfterFunc(grace, cancel)
		context.AfterFunc(later, func() { timer.Stop() })
	})
	return later, func() {
		stop()
		cancel()
	}
}

// checker runs states through ordinary SQL. It keeps time back from the search for the last check and,
// where a check is slow, checks early solutions too, so that a cancelled solve has one to publish.
type checker struct {
	*solving
	cost    time.Duration // of one check: a guess, until one has been timed
	timedAt time.Time
	point   *model.Point // the best solution that has been checked
	report  *planner.Report
}

func (c *checker) searchDeadline() time.Time {
	reserve := min(c.cost*3/2+2*time.Millisecond, c.deadline.Sub(c.began)/2)
	return c.deadline.Add(-reserve)
}

func (c *checker) checkEarly(best *model.Point) error {
	switch {
	case !best.IsSolution() || best == c.point:
		return nil
	case c.timedAt.IsZero() && time.Since(c.began) < quickCheck:
		return nil
	case !c.timedAt.IsZero() && (c.cost < quickCheck || time.Since(c.timedAt) < checkShare*c.cost || time.Until(c.deadline) < 4*c.cost):
		return nil
	}
	return c.check(best)
}

// checkLast returns the best state that has been checked: the given one, unless time ran out first.
func (c *checker) checkLast(best *model.Point) (*model.Point, *planner.Report, error) {
	var err error
	if best != c.point {
		err = c.check(best)
	}
	return c.point, c.report, err
}

// check keeps a state and its report, unless the grace runs out first.
func (c *checker) check(point *model.Point) error {
	began := time.Now()
	report, err := c.plan.Verify(c.overtime, point)
	c.timedAt = time.Now()
	c.cost = c.timedAt.Sub(began)
	if err == nil {
		c.point, c.report = point, report
	} else if c.overtime.Err() != nil {
		return nil
	}
	return err
}
